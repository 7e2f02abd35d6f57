package org.hashdrop.resumable;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.s3.Rules;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;

/**
 * Base for tests that share two nodes with tokens on one bucket that has R2's rules, the strictest
 * about parts.
 */
abstract class TwoNodes {
  static final String TOKEN = "first-writer-0123456789";
  static final String OTHER_TOKEN = "second-writer-0123456789";
  static final String ADMIN_TOKEN = "the-admin-0123456789";

  static final StrictS3 store = StrictS3.start(Rules.r2());
  static final TestService first = TestService.start(settings());
  static final TestService second =
      TestService.start(settings().with("server.forward-headers-strategy", "framework"));
  static final Tus a = new Tus(first.http(), TOKEN);
  static final Tus b = new Tus(second.http(), TOKEN);

  /** Set where a rival may replace a part between its listing and the joining. */
  boolean racing;

  private static Settings settings() {
    return Settings.on(store)
        .with("upload.bucket.provider", "r2")
        .with("upload.bucket.timeout", "60s")
        .with("upload.http.idle-timeout", "10m")
        .with("server.http2.enabled", true)
        .with("upload.memory", "64MB")
        .with("upload.max-size", "100MB")
        .with("upload.auth.write-tokens", TOKEN + "," + OTHER_TOKEN)
        .with("upload.auth.admin-tokens", ADMIN_TOKEN);
  }

  @AfterEach
  void nothingLeaksAndNoRuleWasBroken() {
    try {
      first.awaitRest();
      second.awaitRest();
      assertThat(store.violations())
          .allMatch(violation -> racing && violation.contains("InvalidPart:"));
      contentKeys().forEach(key -> assertThat(key).startsWith(Bytes.sha256(store.bytes(key))));
    } finally {
      store.reset();
    }
  }

  @AfterAll
  static void backToHttp1() {
    Http.useHttp2On();
  }

  static Tus inTurn(int request) {
    return request % 2 == 0 ? a : b;
  }

  static List<String> contentKeys() {
    return store.keys().stream().filter(key -> !key.contains("/")).toList();
  }

  /** Asserts that a tus answer says "finished", and that the bucket agrees. */
  static void assertFinished(Answer answer, byte[] file) {
    assertThat(answer.header("Upload-Offset"))
        .as(answer.text())
        .isEqualTo(Integer.toString(file.length));
    assertThat(answer.header("Content-Location")).startsWith("/uploads/" + Bytes.sha256(file));
    assertThat(
            Arrays.mismatch(
                store.bytes(answer.header("Content-Location").substring("/uploads/".length())),
                file))
        .isEqualTo(-1);
  }
}
