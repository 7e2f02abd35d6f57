package org.hashdrop.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.Processor;
import org.apache.camel.builder.RouteBuilder;
import org.hashdrop.http.access.Caller;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Check routes that take their time, or keep a file's stream past their end. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SlowCheckTest {
  private static volatile Processor check;

  private final StrictS3 store = StrictS3.start();
  private TestService service;

  @BeforeAll
  void start(@TempDir Path routes) throws Exception {
    Files.writeString(
        routes.resolve("check.yaml"),
        "- from: {uri: \"direct:check\", steps: [to: \"direct:test\"]}");
    Settings settings =
        Settings.on(store)
            .with("upload.routes-dir", routes)
            .with("upload.memory", "12MB")
            .with("upload.memory-wait", "2s")
            .with("upload.auth.write-tokens", "general");
    for (String id : List.of("slow", "narrow", "hasty")) {
      settings
          .with("upload.inboxes." + id + ".write-tokens", id)
          .with("upload.inboxes." + id + ".check.uri", "direct:check");
    }
    settings
        .with("upload.inboxes.narrow.check.uri-calls", 2)
        .with("upload.inboxes.hasty.check.uri-timeout", "1s");
    service = TestService.start(settings);
    RouteBuilder.addRoutes(
        service.bean(CamelContext.class),
        builder -> builder.from("direct:test").process(exchange -> check.process(exchange)));
  }

  @AfterAll
  void stop() {
    service.close();
    store.close();
  }

  private Answer send(String token, byte[] file) {
    return service.http().as(token).put("/uploads", file);
  }

  @ParameterizedTest
  @CsvSource({"100,0", "100,1", "6000000,0", "6000000,1"})
  void aStreamThatOutlivesItsCheckFails(int size, int readFirst) {
    AtomicReference<InputStream> kept = new AtomicReference<>();
    check =
        exchange -> {
          kept.set(exchange.getMessage().getBody(InputStream.class));
          kept.get().skipNBytes(readFirst);
        };
    send("slow", Bytes.fresh(size)).is(200);
    send("general", Bytes.fresh(size)).is(200);

    assertThatThrownBy(kept.get()::readAllBytes).hasMessageContaining("released");
  }

  @Test
  void filesThatASlowCheckHasBegunToReadLeaveMemoryToOthers() {
    CountDownLatch goOn = new CountDownLatch(1);
    AtomicInteger arrived = new AtomicInteger();
    check =
        exchange -> {
          InputStream bytes = exchange.getMessage().getBody(InputStream.class);
          InputStream first = new ByteArrayInputStream(bytes.readNBytes(100));
          arrived.incrementAndGet();
          goOn.await();
          assertThat(Bytes.sha256(new SequenceInputStream(first, bytes)))
              .isEqualTo(exchange.getMessage().getHeader("CamelHashdropSha256"));
        };
    IdentityHashMap<byte[], CompletableFuture<Answer>> waiting = new IdentityHashMap<>();
    try {
      for (int i = 0; i < 5; i++) {
        byte[] file = Bytes.fresh(4 * Bytes.MIB);
        waiting.put(file, Background.start(() -> send("slow", file)));
        Background.soon()
            .atMost(Duration.ofSeconds(20))
            .until(() -> arrived.get() == waiting.size());
      }
      send("general", Bytes.fresh(4 * Bytes.MIB)).is(200);
    } finally {
      goOn.countDown();
    }

    waiting.forEach(
        (file, answer) ->
            assertThat(store.serves(answer.join().is(200).get("key"), file)).isTrue());
    service.awaitRest();
  }

  @Test
  void anInboxRunsOnlySoManyChecksAtOnce() {
    AtomicInteger running = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    check =
        exchange -> {
          most.accumulateAndGet(running.incrementAndGet(), Math::max);
          Thread.sleep(150);
          running.decrementAndGet();
        };

    Stream.generate(() -> Background.start(() -> send("narrow", Bytes.fresh(9))))
        .limit(6)
        .toList()
        .forEach(answer -> answer.join().is(200));

    assertThat(most).hasValue(2);
  }

  @Test
  void aCheckIsGivenUpWhenItStandsStillAndNotWhileItReads() {
    byte[] file = Bytes.fresh(8);
    check = exchange -> Thread.sleep(8000);
    send("hasty", file).problem(503, "check-unavailable");
    assertThat(store.keys(Bytes.sha256(file))).isEmpty();

    check =
        exchange -> {
          while (exchange.getMessage().getBody(InputStream.class).read() >= 0) {
            Thread.sleep(200);
          }
        };
    assertThat(store.bytes(send("hasty", file).is(200).get("key"))).isEqualTo(file);
  }

  @Test
  void theRouteKnowsTheRequestsCaller() {
    AtomicReference<Caller> seen = new AtomicReference<>();
    check = exchange -> seen.set(Caller.current());

    send("slow", Bytes.fresh(9)).is(200);

    assertThat(seen.get().inboxes().values()).containsExactly(Caller.Right.WRITE);
  }
}
