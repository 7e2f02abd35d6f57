package org.hashdrop.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.hashdrop.content.SetupException;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.drop.remote.RemoteUrl;

/** Jazzer target: any text as a URL in a setting. A wrong one may only give its one sentence. */
public final class UrlFuzz {
  private UrlFuzz() {}

  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, UTF_8);
    mayRefuse(() -> WebhookUrl.parse("https://" + text));
    mayRefuse(() -> assertThat(RemoteUrl.parse("sftp://" + text).port()).isBetween(1, 65535));
    assertThat(RawNames.bytes(RawNames.of(input))).isEqualTo(input);
  }

  private static void mayRefuse(Runnable parse) {
    try {
      parse.run();
    } catch (SetupException refused) {
      assertThat(refused.getMessage()).endsWith(".");
    }
  }
}
