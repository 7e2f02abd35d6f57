package org.hashdrop.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.PART;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Front;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** The fast path is in use with this SDK version, and says so where it cannot be. */
@ExtendWith(OutputCaptureExtension.class)
class QuickCallsTest {
  private final StrictS3 store = StrictS3.start();
  private Front front;
  private TestService service;

  private void startBehind(Front.Script script) throws IOException {
    front = new Front(null, store.endpoint().getPort());
    front.follow(script);
    service = TestService.start(Settings.on(store).with("upload.bucket.endpoint", front.url()));
    front.heads().clear();
  }

  @AfterEach
  void stop() throws IOException {
    service.close();
    front.close();
    store.close();
  }

  private static boolean isQuick(String head) {
    return !head.contains("amz-sdk-invocation-id");
  }

  private void storeAndReadBack(int size) {
    byte[] content = Bytes.fresh(size);
    Http http = service.http();
    assertThat(http.get(http.put("/uploads", content).is(200).get("url")).body())
        .isEqualTo(content);
  }

  @Test
  void everyUsualCallTakesTheFastPath(CapturedOutput log) throws IOException {
    startBehind((head, client) -> false);
    storeAndReadBack(10);
    storeAndReadBack(PART + 1);

    assertThat(front.heads())
        .filteredOn(head -> !isQuick(head))
        .isNotEmpty()
        .allMatch(head -> head.startsWith("POST") || head.contains("x-amz-copy-source"));
    assertThat(front.heads())
        .filteredOn(QuickCallsTest::isQuick)
        .map(head -> head.contains("partNumber") ? "part" : head.split(" ", 2)[0])
        .containsOnly("HEAD", "GET", "PUT", "part", "DELETE");
    assertThat(log.getAll()).doesNotContain("WARN");
  }

  @Test
  void aFastPathThatTheStoreRefusesIsTurnedOffWithOneWarning(CapturedOutput log)
      throws IOException {
    startBehind(
        (head, client) ->
            isQuick(head)
                && head.startsWith("PUT")
                && Front.body(head, client) != null
                && front.refuse(client, 403, "SignatureDoesNotMatch", "No"));

    for (int file = 0; file < 5; file++) {
      storeAndReadBack(10);
    }
    front.heads().clear();
    storeAndReadBack(10);

    assertThat(front.heads())
        .filteredOn(head -> !isQuick(head))
        .singleElement()
        .asString()
        .startsWith("PUT");
    assertThat(front.heads())
        .filteredOn(QuickCallsTest::isQuick)
        .isNotEmpty()
        .noneMatch(head -> head.startsWith("PUT"));
    assertThat(log.getAll().lines())
        .filteredOn(line -> line.contains("fast path"))
        .singleElement()
        .asString()
        .contains("WARN", "PutObject", "AWS SDK 2.", "the store answered 403");
  }

  @Test
  void aStoreThatThrottlesTheFirstCallsLeavesItOn(CapturedOutput log) throws IOException {
    startBehind(
        (head, client) ->
            isQuick(head)
                && head.startsWith("PUT")
                && Front.body(head, client) != null
                && front.refuse(client, 503, "SlowDown", "Later"));
    for (int file = 0; file < 5; file++) {
      storeAndReadBack(10);
    }
    front.follow((head, client) -> false);
    front.heads().clear();

    storeAndReadBack(10);

    assertThat(front.heads()).isNotEmpty().allMatch(QuickCallsTest::isQuick);
    assertThat(log.getAll()).doesNotContain("fast path");
  }

  @Test
  @Tag("restarts")
  void anOutageThatFailsManyFirstCallsLeavesItOn(CapturedOutput log) throws IOException {
    CountDownLatch together = new CountDownLatch(8);
    startBehind(
        (head, client) -> {
          if (!head.startsWith("HEAD") || together.getCount() == 0) {
            return false;
          }
          together.countDown();
          return together.await(1, TimeUnit.MINUTES);
        });
    List<CompletableFuture<?>> uploads =
        Stream.<CompletableFuture<?>>generate(
                () ->
                    Background.start(() -> service.http().put("/uploads", Bytes.fresh(10)).is(200)))
            .limit(8)
            .toList();
    uploads.forEach(CompletableFuture::join);
    front.heads().clear();

    storeAndReadBack(10);

    assertThat(front.heads()).isNotEmpty().allMatch(QuickCallsTest::isQuick);
    assertThat(log.getAll()).doesNotContain("fast path");
  }
}
