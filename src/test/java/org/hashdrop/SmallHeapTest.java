package org.hashdrop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.io.SequenceInputStream;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The service as a user starts it, with files several times its heap. */
@Tag("stress")
class SmallHeapTest {
  private static final long SIZE = 300L * Bytes.MIB;
  private static final String TOKEN = "token-that-must-stay-out-of-the-log";

  @Test
  void storesAndServesFilesSeveralTimesItsHeapAlsoAfterARestart(@TempDir Path temp)
      throws Exception {
    Settings settings = Settings.embedded().with("upload.auth.write-tokens", TOKEN);
    List<String> flags =
        List.of("-Xmx96m", "-XX:+ExitOnOutOfMemoryError", "-Djava.io.tmpdir=" + temp);
    Map<String, String> urls = new HashMap<>();

    try (ServiceProcess service = new ServiceProcess(flags, Map.of(), settings.arguments())) {
      Http http = service.http().as(TOKEN);
      urls.put(
          Bytes.sha256(Bytes.stream(SIZE, 1)),
          http.putChunked("/uploads/raw.bin", Bytes.stream(SIZE, 1)).is(200).get("url"));
      urls.put(
          Bytes.sha256(Bytes.stream(SIZE, 2)),
          http.send(
                  "POST",
                  "/uploads",
                  BodyPublishers.ofInputStream(SmallHeapTest::form),
                  "Content-Type",
                  Form.TYPE)
              .is(200)
              .get("url"));
      http.put("/files/two%0Alines", new byte[1], "Repr-Digest", Bytes.reprDigest(new byte[2]))
          .is(422);
      try (Wire wire = new Wire(http.port())) {
        wire.request("GET", "/uploads", "Authorization: Bearer " + TOKEN + "\0").answer().is(400);
      }

      assertThat(service.stdout())
          .contains("store:", settings.dataDir().toString())
          .doesNotContain(TOKEN);
      assertThat(service.stdout().lines()).filteredOn(line -> line.contains(" stored ")).hasSize(2);
      assertThat(service.stdout().lines())
          .filteredOn(line -> line.contains(" refused "))
          .singleElement()
          .asString()
          .contains("two\\nlines", "digest-mismatch");
      try (Stream<Path> written = Files.walk(temp)) {
        assertThat(written.filter(Files::isRegularFile)).isEmpty();
      }
    }

    try (ServiceProcess service = new ServiceProcess(flags, Map.of(), settings.arguments())) {
      urls.forEach(
          (sha256, url) ->
              assertThat(Bytes.sha256(service.http().stream(url).body())).isEqualTo(sha256));
    }
  }

  private static InputStream form() {
    String before =
        "--"
            + Form.BOUNDARY
            + "\r\nContent-Disposition: form-data; name=upload; filename=form.bin\r\n\r\n";
    String after = "\r\n--" + Form.BOUNDARY + "--\r\n";
    return new SequenceInputStream(
        Collections.enumeration(
            List.of(
                new ByteArrayInputStream(Bytes.utf8(before)),
                Bytes.stream(SIZE, 2),
                new ByteArrayInputStream(Bytes.utf8(after)))));
  }

  @Test
  void servesOffsetsPast4Gib() throws IOException {
    Settings settings = Settings.embedded();
    String key = "0".repeat(64);
    long offset = (4L << 30) + 5;
    try (TestService service = TestService.start(settings);
        RandomAccessFile sparse =
            new RandomAccessFile(settings.dataDir().resolve("store").resolve(key).toFile(), "rw")) {
      sparse.seek(offset);
      sparse.write(Bytes.utf8("far"));

      Answer answer =
          service.http().get("/uploads/" + key, "Range", "bytes=" + offset + "-").is(206);

      assertThat(answer.text()).isEqualTo("far");
      assertThat(answer.header("Content-Range"))
          .isEqualTo("bytes 4294967301-4294967303/4294967304");
      assertThat(service.http().head("/uploads/" + key).header("Content-Length"))
          .isEqualTo("4294967304");
    }
  }
}
