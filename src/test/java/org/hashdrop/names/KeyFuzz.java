package org.hashdrop.names;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.store.Workspace;

/** Jazzer target: any text as a name, and as a key that something else put in the bucket. */
public final class KeyFuzz {
  private static final ContentKey CONTENT = ContentKey.of(Sha256.ofText(""), "a." + "x".repeat(16));

  private KeyFuzz() {}

  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, UTF_8);
    ContentKey.parse(text).ifPresent(key -> assertThat(key).hasToString(text));
    Workspace.owning("tmp/" + text)
        .ifPresent(workspace -> assertThat("tmp/" + text).startsWith(workspace.prefix()));
    Version.parse("names/" + text)
        .ifPresent(
            version -> assertThat("names/" + text).startsWith(Version.prefix(version.name())));
    FileName.unescape(text).ifPresent(name -> assertThat(name.escaped()).isEqualTo(text));

    FileName name;
    try {
      name = new FileName(text);
    } catch (ProblemException refused) {
      return;
    }
    Version version =
        new Version(
            name, CONTENT, 50L << 40, Instant.parse("2030-01-01T00:00:00.000001Z"), "0123abcd");
    String key = version.objectKey();
    assertThat(Version.parse(key)).contains(version);
    assertThat(key.getBytes(UTF_8).length).isLessThanOrEqualTo(1024);
    assertThat(key.split("/", -1))
        .doesNotContain("", ".", "..")
        .allMatch(segment -> segment.getBytes(UTF_8).length <= 255);
  }
}
