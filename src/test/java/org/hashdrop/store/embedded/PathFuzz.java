package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import org.hashdrop.testing.Bytes;

/** Jazzer target: any text as a key on the embedded store's disk, and as a file found there. */
public final class PathFuzz {
  private PathFuzz() {}

  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, UTF_8);
    String stray = KeyPaths.pieceOf(text);
    if (stray != null && KeyPaths.isNameOf(stray, text)) {
      assertThat(KeyPaths.nameOf(stray)).isEqualTo(text);
    }
    if (text.isEmpty() || Bytes.utf8(text).length > KeyPaths.MAX_KEY_BYTES) {
      return;
    }
    List<String> names = List.of(KeyPaths.file(text).split("/", -1));
    assertThat(names).allMatch(name -> name.matches("[a-z0-9@_=+-][a-z0-9@._-]{0,254}"));
    assertThat(KeyPaths.text(names.stream().map(KeyPaths::pieceOf).collect(Collectors.joining())))
        .isEqualTo(text);
  }
}
