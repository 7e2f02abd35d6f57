package org.hashdrop.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.MIB;
import static org.hashdrop.testing.Bytes.PART;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Front;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.hashdrop.testing.StartFailure;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import software.amazon.awssdk.core.SdkGlobalTime;

/** What real stores do besides working, and what is then said of it. */
@ExtendWith(OutputCaptureExtension.class)
@Tag("stress")
class StoreTroubleTest {
  private static final StrictS3 store = StrictS3.start();
  private static Front front;
  private static TestService service;
  private static Http http;

  private static Settings settings() {
    return Settings.on(store).with("upload.bucket.endpoint", front.url());
  }

  @BeforeAll
  static void start() throws IOException {
    front = new Front(null, store.endpoint().getPort());
    service = TestService.start(settings().with("upload.bucket.timeout", "2s"));
    http = service.http();
  }

  @BeforeEach
  void reset() {
    front.follow((head, client) -> false);
    front.heads().clear();
    store.reset();
  }

  @AfterAll
  @SuppressWarnings("deprecation")
  static void stop() throws IOException {
    // The SDK hands a corrected clock on to every later client in this JVM.
    SdkGlobalTime.setGlobalTimeOffset(0);
    service.close();
    front.close();
    store.close();
  }

  @ParameterizedTest
  @CsvSource({
    "PUT, 503, SlowDown",
    "PUT, 503, SlowDownWrite",
    "PUT, 429, TooManyRequests",
    "HEAD, 503, SlowDown"
  })
  void throttlingIsWaitedOut(String method, int status, String code) {
    long until = System.nanoTime() + TimeUnit.SECONDS.toNanos(2);
    front.follow(
        (head, client) ->
            head.startsWith(method)
                && System.nanoTime() < until
                && Front.body(head, client) != null
                && front.refuse(client, status, code, "Reduce your rate"));
    byte[] content = Bytes.fresh(10);
    assertThat(store.bytes(http.put("/uploads", content).is(200).get("key"))).isEqualTo(content);
  }

  @Test
  void anEmbeddedStoreThatIsGoneIsAwayAndNotThrottling(@TempDir Path remote, CapturedOutput log) {
    try (SftpServer server = SftpServer.start(remote);
        TestService alone =
            TestService.start(
                Settings.embedded()
                    // If its 503 were waited out, the request would outlast the client.
                    .with("upload.bucket.timeout", "10m")
                    .with("upload.embedded.sftp-url", server.url("/data"))
                    .with("upload.embedded.sftp-password", SftpServer.PASSWORD)
                    .with("upload.embedded.sftp-host-key", server.fingerprint()))) {
      server.stop();
      alone.http().put("/uploads", Bytes.fresh(10)).is(503);
    }
    assertThat(log.getAll()).contains("[away: 503").doesNotContain("[throttled");
  }

  @Test
  void whiteSpaceKeepsASlowCompleteAlive() {
    front.follow(
        (head, client) -> {
          if (!head.matches("(?s)POST \\S+uploadId.*")) {
            return false;
          }
          Answer real =
              new Http(store.endpoint().getPort())
                  .send(
                      "POST",
                      head.split(" ", 3)[1],
                      Bytes.utf8(Front.body(head, client)),
                      "Authorization",
                      "Credential=" + store.accessKey() + "/");
          Front.write(client, "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n");
          for (int second = 0; second < 5; second++) {
            Thread.sleep(1000);
            Front.write(client, " ");
          }
          Front.write(client, real.text());
          return true;
        });
    http.put("/uploads", Bytes.fresh(PART + 1)).is(200);
    assertThat(front.heads())
        .filteredOn(head -> head.matches("(?s)POST \\S+uploadId.*"))
        .hasSize(1);
  }

  @Test
  void aRefusalInTheMiddleOfAPutIsHeardAndLoggedWithItsRequestId(CapturedOutput log) {
    front.follow(
        (head, client) -> {
          client.setSoLinger(head.startsWith("PUT"), 0);
          return head.startsWith("PUT")
              && front.refuse(client, 403, "AccessDenied", "Denied by policy no-uploads");
        });
    assertThat(http.put("/uploads", Bytes.fresh(4 * MIB)).problem(502, "store-refused"))
        .contains("403 AccessDenied")
        .doesNotContain("no-uploads");
    assertThat(log.getAll())
        .contains(
            "[refused: 403 AccessDenied \"Denied by policy no-uploads\", request id \"REQ-7\"]");
    assertThat(front.heads())
        .filteredOn(head -> head.startsWith("PUT"))
        .hasSizeLessThanOrEqualTo(3);
  }

  @Test
  void silenceHasItsRootCauseInTheLog(CapturedOutput log) {
    front.follow((head, client) -> true);
    http.get("/files").problem(503, "store-unavailable");
    assertThat(log.getAll()).containsPattern("\\[away: .*failed to respond");
    assertThat(front.heads()).hasSize(4);
  }

  @Test
  void anotherToolsKeyWithAControlCharacterStopsNoListing() {
    store.put("0\u0001other", new byte[1]);
    store.beginUpload("other\u0001");
    http.put("/uploads", Bytes.fresh(10)).is(200);
    assertThat(http.get("/uploads").is(200).lines()).hasSize(1);
    service.sweep();
  }

  @Test
  void aStoresLimitOnPartsIsNamed() {
    front.follow(
        (head, client) ->
            head.contains("partNumber=2")
                && Front.body(head, client) != null
                && front.refuse(
                    client,
                    400,
                    "InvalidArgument",
                    "Part number must be an integer between 1 and 1, inclusive"));
    assertThat(http.put("/uploads", Bytes.fresh(PART + 1)).problem(502, "store-refused"))
        .contains("UPLOAD_BUCKET_MAX_PARTS=1");
  }

  @Test
  void anArchivedObjectIsCalledThat() {
    String url = http.put("/uploads", Bytes.fresh(10)).get("url");
    front.follow(
        (head, client) ->
            head.startsWith("GET")
                && front.refuse(
                    client, 403, "InvalidObjectState", "Not valid for the storage class"));
    assertThat(http.get(url).problem(502, "store-refused"))
        .contains("archived")
        .doesNotContain("policy");
  }

  /** Sets the store's clock ahead, and returns the requests that it refuses for theirs. */
  private static List<String> setClockAhead(Duration skew) {
    DateTimeFormatter basic = DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmssX");
    List<String> refused = new CopyOnWriteArrayList<>();
    front.dateBy(skew);
    front.follow(
        (head, client) -> {
          Instant signed =
              basic.parse(head.replaceFirst("(?is).*x-amz-date: (\\w+).*", "$1"), Instant::from);
          return Duration.between(Instant.now().plus(skew), signed).abs().toMinutes() > 15
              && refused.add(head)
              && Front.body(head, client) != null
              && front.refuse(client, 403, "RequestTimeTooSkewed", "Too large");
        });
    return refused;
  }

  @Test
  void aWrongClockIsCorrectedOnceAtStartAndAfterEachJump(CapturedOutput log) {
    List<String> refused = setClockAhead(Duration.ofMinutes(30));
    try (TestService skewed = TestService.start(settings())) {
      skewed.http().put("/uploads", Bytes.fresh(2 * PART)).is(200);
      assertThat(refused).hasSize(1);
      assertThat(log.getAll()).containsPattern("clock is 1[78]\\d\\d s ahead");

      refused = setClockAhead(Duration.ofMinutes(-90));
      skewed.http().put("/uploads", Bytes.fresh(2 * PART)).is(200);
      assertThat(refused).hasSize(1);
      assertThat(log.getAll()).containsPattern("clock is 5[34]\\d\\d s behind");
    } finally {
      front.dateBy(Duration.ZERO);
    }
  }

  @Test
  void wrongKeysStopTheStartAlsoIfTheStoreIsSlowToSaySo() {
    front.follow(
        (head, client) -> {
          Thread.sleep(3200);
          return false;
        });
    assertThat(StartFailure.of(settings().with("upload.bucket.access-key", "wrong")))
        .contains("UPLOAD_BUCKET_ACCESS_KEY");
  }

  @Test
  void aWrongKeyIsNotBlamedOnAnEndpointThatHasTheBucketsName() {
    front.follow((head, client) -> front.refuse(client, 403, "InvalidAccessKeyId", "Unknown"));
    assertThat(
            StartFailure.of(
                settings().with("upload.bucket.endpoint", front.url() + "/" + store.bucket())))
        .contains("UPLOAD_BUCKET_ACCESS_KEY");
  }

  @Test
  void aWrongAddressRegionOrClassIsNamedAtStart() {
    assertThat(
            StartFailure.of(
                settings().with("upload.bucket.endpoint", front.url() + "/" + store.bucket())))
        .contains("has the bucket's name in it");
    assertThat(StartFailure.of(settings().with("upload.bucket.storage-class", "standard-ia")))
        .contains("write STANDARD_IA");
    front.follow(
        (head, client) ->
            head.startsWith("PUT")
                && front.refuse(client, 400, "InvalidStorageClass", "Not valid"));
    assertThat(StartFailure.of(settings().with("upload.bucket.storage-class", "cool")))
        .contains("UPLOAD_BUCKET_STORAGE_CLASS");
    front.follow(
        (head, client) ->
            front.refuse(
                client,
                400,
                "AuthorizationHeaderMalformed",
                "the region 'us-east-1' is wrong; expecting 'eu-west-3'"));
    assertThat(StartFailure.of(settings())).contains("set UPLOAD_BUCKET_REGION=eu-west-3");
  }

  /** The front stands in as a proxy, so that no name is looked up. */
  @Test
  void theBucketCanGoInTheHostName() {
    front.follow((head, client) -> front.refuse(client, 404, "NoSuchBucket", "None"));
    StartFailure.of(
        settings()
            .with("upload.bucket.endpoint", "http://store.invalid")
            .with("upload.network.proxy", front.url())
            .with("upload.bucket.path-style", false));
    assertThat(front.heads())
        .singleElement()
        .asString()
        .startsWith("GET http://" + store.bucket() + ".store.invalid/?");
  }

  @Test
  void presetsHaveTheirStoresLimits() {
    Function<String, StoreSettings> of =
        provider ->
            new Binder(
                    new MapConfigurationPropertySource(Map.of("name", "b", "provider", provider)))
                .bindOrCreate("", StoreSettings.class);
    assertThat(of.apply("swift").partLimit()).isEqualTo(1000);
    assertThat(of.apply("backblaze").copyLimit()).isEqualTo(5_000_000_000L);
  }
}
