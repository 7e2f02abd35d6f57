package org.hashdrop.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;
import static org.hashdrop.testing.Bytes.MIB;
import static org.hashdrop.testing.Bytes.PART;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import org.hashdrop.faults.Visitor.Outcome;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Crowd;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Crowds against a small heap. A client within the limits must never be refused. */
@Tag("stress")
class LoadTest {
  private static final int CLIENTS = Integer.getInteger("load.clients", 750);
  private static final String PROBE = "/actuator/health/readiness";

  private final StrictS3 store = StrictS3.start();
  private final List<Wire> wires = new ArrayList<>();
  private ServiceProcess service;
  private Http http;
  private double threadsAtRest;
  private double filesAtRest;

  private void start(String heap) throws IOException {
    service =
        new ServiceProcess(
            List.of("-Xmx" + heap, "-XX:TieredStopAtLevel=1", "-XX:+ExitOnOutOfMemoryError"),
            Map.of(),
            Settings.on(store)
                .with("upload.http.min-rate", "1KB")
                .with("upload.bucket.timeout", "60s")
                .arguments());
    http = service.http();
    http.put("/uploads/first", Bytes.fresh(10)).is(200);
    threadsAtRest = http.metric("jvm_threads_live_threads");
    filesAtRest = http.metric("process_files_open_files");
  }

  @AfterEach
  void stop() throws IOException {
    closeWires();
    service.close();
    store.close();
  }

  @Test
  void moreClientsThanTransfersAreAllServed() throws Exception {
    start("256m");
    String url = http.put("/uploads/shared", Bytes.fresh(300_000)).is(200).get("url");
    serveSmallRequestsBesideSlowLargeOnes(url);

    assertThat(http.metric("hashdrop_transfer_limit")).isGreaterThan(500);
    Crowd pastTheLimit = new Crowd(http, CLIENTS, 50_000, 20_000, Crowd.Way.UNKNOWN_LENGTH);
    soon().until(() -> http.metric("hashdrop_queue_length") > 0);
    pastTheLimit.finishAndAssertStored();

    Random random = new Random(1);
    CountDownLatch go = new CountDownLatch(1);
    List<CompletableFuture<Outcome>> clients = new ArrayList<>();
    for (int i = 0; i < CLIENTS; i++) {
      Callable<Outcome> client = mixedClient(random, url);
      clients.add(
          Background.start(
              () -> {
                go.await();
                return client.call();
              }));
    }
    go.countDown();
    while (!clients.stream().allMatch(CompletableFuture::isDone)) {
      probe();
      Thread.sleep(200);
    }
    Map<Outcome, Long> outcomes =
        clients.stream()
            .collect(
                Collectors.groupingBy(
                    CompletableFuture::join, TreeMap::new, Collectors.counting()));
    System.out.println("Outcomes: " + outcomes);
    assertThat(outcomes.get(Outcome.SERVED)).isGreaterThan(CLIENTS * 3L / 4);
    assertThat(outcomes).containsKey(Outcome.LEFT);

    awaitRest();
    assertThat(store.keys())
        .hasSizeGreaterThan(100)
        .allSatisfy(key -> assertThat(key).startsWith(Bytes.sha256(store.bytes(key))));
  }

  private Callable<Outcome> mixedClient(Random random, String url) {
    int kind = random.nextInt(100);
    int size =
        kind < 3
            ? PART + random.nextInt(2 * MIB)
            : kind < 15 ? random.nextInt(MIB) : 16_000 + random.nextInt(50_000);
    long seed = random.nextLong();
    boolean asForm = random.nextBoolean();
    boolean leaves = random.nextInt(10) == 0;
    int leaveAfter = leaves ? 1 + random.nextInt(7) : Integer.MAX_VALUE;
    Duration pause = Duration.ofMillis(random.nextInt(3) == 0 ? random.nextInt(500) : 0);
    return kind >= 85
        ? () -> Visitor.download(http.port(), url, leaves)
        : () -> Visitor.upload(http.port(), asForm, size, seed, pause, leaveAfter);
  }

  private void serveSmallRequestsBesideSlowLargeOnes(String url) throws Exception {
    Crowd slow = new Crowd(http, 200, MIB + 200_000, 600_000, Crowd.Way.FORM, Crowd.Way.RAW);
    soon().until(() -> http.metric("hashdrop_paged_pieces_total") > 0);

    for (int i = 0; i < 20; i++) {
      Visitor.upload(http.port(), i % 2 == 0, 100_000, i, Duration.ZERO, Integer.MAX_VALUE);
      Visitor.download(http.port(), url, false);
      http.get(PROBE).is(200);
    }
    Visitor.upload(http.port(), true, 20 * MIB, 99, Duration.ZERO, Integer.MAX_VALUE);

    slow.finishAndAssertStored();
    store.keys().stream().filter(key -> !url.endsWith(key)).forEach(store::remove);
  }

  @Test
  void theCostliestClientsCannotExhaustASmallHeap() throws Exception {
    start("128m");
    String url = http.put("/uploads/large", Bytes.fresh(45 * MIB)).is(200).get("url");
    // Reading ahead fills the budget, whose segments then stay on the heap for a while.
    http.get(url).is(200);
    for (int i = 0; i < 1000; i++) {
      store.put("%064x".formatted(i), new byte[1]);
    }
    String cookie = "Cookie: " + "x".repeat(15_000);
    int limit = (int) http.metric("hashdrop_transfer_limit");
    for (String target : List.of("/uploads", url)) {
      closeWires();
      for (int i = 0; i < limit; i++) {
        open().request("GET", target, cookie);
      }
      for (Wire wire : wires) {
        wire.head().is(200);
      }
      probe();
    }

    // Every place for a long transfer is now held by a download that stands still.
    http.put("/uploads/brief", Bytes.fresh(10)).is(200);
    assertThat(http.get(url).problem(503, "busy"))
        .contains("transfers", "UPLOAD_HTTP_MAX_TRANSFERS");
    closeWires();
    for (int i = 0; i < 300; i++) {
      open().write(Bytes.utf8("PUT /uploads HTTP/1.1\r\n" + cookie));
    }
    probe();
    closeWires();
    http.put("/uploads/after", Bytes.fresh(10)).is(200);
    assertNoFailureWasLogged();
  }

  private Wire open() throws IOException {
    wires.add(new Wire(http.port()));
    return wires.get(wires.size() - 1);
  }

  private void closeWires() throws IOException {
    for (Wire wire : wires) {
      wire.close();
    }
    wires.clear();
  }

  /** On a new connection, as an orchestrator does it. */
  private void probe() throws IOException {
    try (Wire wire = new Wire(http.port())) {
      wire.request("GET", "/actuator/health/liveness").answer().is(200);
    }
  }

  private void awaitRest() {
    System.out.printf(
        "At rest: %.0f threads, %.0f files. Peak: %.0f threads.%n",
        threadsAtRest, filesAtRest, http.metric("jvm_threads_peak_threads"));
    soon()
        .pollInterval(Duration.ofSeconds(2))
        .untilAsserted(
            () -> {
              assertThat(http.metric("jvm_threads_live_threads"))
                  .isLessThanOrEqualTo(threadsAtRest + 15);
              assertThat(http.metric("process_files_open_files"))
                  .as("files and sockets")
                  .isLessThanOrEqualTo(filesAtRest + 5);
              assertThat(http.metric("hashdrop_budget_used")).isZero();
              assertThat(http.metric("hashdrop_transfers")).isZero();
            });
    assertThat(store.openUploads()).isEmpty();
    assertThat(store.violations()).isEmpty();
    assertNoFailureWasLogged();
  }

  private void assertNoFailureWasLogged() {
    assertThat(service.stdout() + service.stderr())
        .doesNotContain("OutOfMemoryError", "code=internal");
  }
}
