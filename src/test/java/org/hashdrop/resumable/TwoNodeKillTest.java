package org.hashdrop.resumable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Background.soon;
import static org.hashdrop.testing.Bytes.MIB;
import static org.hashdrop.testing.Bytes.PART;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Two processes on one bucket, each killed in turn. The bucket is the one in HASHDROP_TEST_S3_*, if
 * that is set, and may be shared.
 */
@Tag("stress")
class TwoNodeKillTest {
  private final byte[] file = Bytes.of(6 * PART + 12_345, new SecureRandom().nextLong());

  @Test
  void anUploadSurvivesAKillInAPatchAndAnotherWhileFinishing() throws Exception {
    try (StrictS3 fallback = StrictS3.start();
        CopyTrap trap =
            new CopyTrap(URI.create(variable("ENDPOINT", fallback.endpoint().toString())));
        ServiceProcess one = start(fallback, variable("ENDPOINT", fallback.endpoint().toString()));
        ServiceProcess two = start(fallback, trap.endpoint())) {
      Tus a = new Tus(one.http());
      Tus b = new Tus(two.http());
      String upload = a.create(file.length, "Upload-Metadata", Tus.pair("filename", "film.mp4"));
      for (int turn = 0; turn < 4; turn++) {
        (turn % 2 == 0 ? b : a).patch(upload, file, turn * 2 * MIB, (turn + 1) * 2 * MIB).is(204);
      }

      try (Wire unused = a.stall(upload, file, 8 * MIB, 3 * PART + MIB)) {
        soon().until(() -> b.offset(upload) == 3 * PART);
        one.kill();
      }
      assertThat(b.offset(upload)).isEqualTo(3 * PART);

      try (ServiceProcess restarted =
          start(fallback, variable("ENDPOINT", fallback.endpoint().toString()))) {
        CompletableFuture<Answer> last = Background.start(() -> b.resume(upload, file));
        soon().until(() -> trap.hasCaught() || last.isDone());
        two.kill();
        assertThatThrownBy(last::join).hasCauseInstanceOf(UncheckedIOException.class);

        String url = "/uploads/" + Bytes.sha256(file) + ".mp4";
        Http http = restarted.http();
        http.head(url).is(404);
        Answer finished = new Tus(http).head(upload).is(200);
        assertThat(finished.header("Upload-Offset")).isEqualTo(Integer.toString(file.length));
        assertThat(finished.header("Content-Location")).isEqualTo(url);
        assertThat(Arrays.mismatch(http.get(url).is(200).body(), file)).isEqualTo(-1);
        new Tus(http).delete(upload).is(204);
      }
      assertThat(fallback.violations()).isEmpty();
    }
  }

  private static ServiceProcess start(StrictS3 fallback, String endpoint) throws IOException {
    return ServiceProcess.run(
        Settings.embedded()
            .with("upload.bucket.endpoint", endpoint)
            .with("upload.bucket.name", variable("BUCKET", fallback.bucket()))
            .with("upload.bucket.region", variable("REGION", fallback.region()))
            .with("upload.bucket.access-key", variable("ACCESS_KEY", fallback.accessKey()))
            .with("upload.bucket.secret-key", variable("SECRET_KEY", fallback.secretKey())));
  }

  private static String variable(String name, String fallback) {
    Map<String, String> environment = System.getenv();
    return environment.getOrDefault("HASHDROP_TEST_S3_ENDPOINT", "").isEmpty()
        ? fallback
        : environment.getOrDefault("HASHDROP_TEST_S3_" + name, fallback);
  }
}
