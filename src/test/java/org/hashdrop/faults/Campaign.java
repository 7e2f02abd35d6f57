package org.hashdrop.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.CheckedInbox;
import org.hashdrop.testing.Daemon;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;

/** A store, a drop folder and an event receiver, and what must be true of them after any fault. */
final class Campaign implements AutoCloseable {
  static final long SEED = Long.getLong("campaign.seed", 1);

  /** Sizes that are put whole, copied in one call, and copied in parts. */
  static final int SMALL = 3000;

  static final int LARGE = Bytes.PART + 1000;
  static final int HUGE = Bytes.PART + Bytes.MIB + 1000;

  /** Fewer faults than this on one object are hidden by the retries. */
  private static final int FAULTS_THAT_END_A_READ = 4;

  final StrictS3 store;
  final Random random = new Random(SEED);

  private final Path dropDir;
  private final int sftpPort = Daemon.freePort();
  private final HttpServer receiver;
  private final Queue<String> events = new ConcurrentLinkedQueue<>();
  private final List<Journey> journeys = new ArrayList<>();
  private final AtomicInteger wholeDownloads = new AtomicInteger();
  private int files;

  Campaign(Path dropDir) throws IOException {
    this(dropDir, StrictS3.start());
  }

  Campaign(Path dropDir, StrictS3 store) throws IOException {
    this.store = store;
    this.dropDir = dropDir;
    receiver = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    receiver.createContext(
        "/",
        exchange -> {
          events.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    receiver.start();
  }

  Settings settings() {
    return CheckedInbox.addTo(Settings.on(store))
        .with("upload.bucket.max-copy-size", "6MB")
        .with("upload.sftp.port", sftpPort)
        .with("upload.drop.dir", dropDir)
        .with("upload.drop.quiet", "0s")
        .with("upload.events.uri", "http://127.0.0.1:" + receiver.getAddress().getPort() + "/")
        .with("upload.events.takeover", "1s")
        .with("upload.activity.keep", "1d")
        .with("upload.auth.admin-tokens", "admin")
        .with("upload.sweep.every", "500ms");
  }

  Journey newJourney(Journey.Way way, int size) {
    return newJourney(way, size, false);
  }

  /** Into the inbox or not, as the seed has it. */
  Journey drawJourney(Journey.Way way, int size) {
    return newJourney(way, size, random.nextBoolean());
  }

  Journey newJourney(Journey.Way way, int size, boolean inInbox) {
    Journey journey = new Journey(way, size, random.nextLong(), inInbox, dropDir, sftpPort);
    journeys.add(journey);
    files++;
    return journey;
  }

  int files() {
    return files;
  }

  /** Gives each journey one try, all at once, and downloads what is acknowledged. */
  void run(List<Journey> some, Http http) {
    List<CompletableFuture<?>> clients = new ArrayList<>();
    for (Journey journey : some) {
      clients.add(Background.start(() -> sendAndFetch(journey, http)));
    }
    clients.add(Background.start(() -> createAndTerminate(new Tus(http))));
    clients.forEach(CompletableFuture::join);
  }

  private Void sendAndFetch(Journey journey, Http http) throws IOException {
    journey.advance(http);
    if (journey.isAcknowledged()) {
      try {
        Answer download = http.get("/uploads/" + journey.key);
        if (Journey.succeeded(download, 200)) {
          assertThat(Arrays.mismatch(download.body(), journey.bytes())).isEqualTo(-1);
          wholeDownloads.incrementAndGet();
        }
      } catch (UncheckedIOException cut) {
        List<Fault> met = store.faultsMet(Op.GET_OBJECT, journey.key);
        assertThat(met.contains(Fault.FLIP_RESPONSE_BIT) || met.size() >= FAULTS_THAT_END_A_READ)
            .as("the download of %s was cut, after only %s", journey, met)
            .isTrue();
      }
    }
    return null;
  }

  private static boolean createAndTerminate(Tus tus) {
    Answer created = tus.post("Upload-Length", "1");
    return Journey.succeeded(created, 201)
        && Journey.succeeded(tus.delete(created.header("Location")), 204);
  }

  /** How many downloads have come whole while faults were on. */
  int wholeDownloads() {
    return wholeDownloads.get();
  }

  /** Ends the faults, and checks everything. */
  void settle(Http http) throws IOException {
    store.clearFaults();
    checkBucket();
    recoverAndCheck(http);
  }

  /** What must hold at any moment, before anyone has had a chance to repair anything. */
  void checkBucket() {
    for (Journey journey : journeys) {
      if (journey.isAcknowledged()) {
        assertThat(store.keys()).as("the content of %s", journey).contains(journey.key);
        assertThat(store.keys("names/" + journey.name).isEmpty())
            .as("%s has no name", journey)
            .isEqualTo(!journey.isNamed());
        assertThat(isInTrail(journey)).as("%s has its entry", journey).isTrue();
        // An event leaves the outbox after its delivery, so the outbox is read first.
        assertThat(isInOutbox(journey) || isDelivered(journey))
            .as("%s has an event", journey)
            .isTrue();
      }
    }
    for (String key : store.keys()) {
      if (!key.contains("/")) {
        assertThat(key).as("a content key").startsWith(Bytes.sha256(store.bytes(key)));
      }
    }
    assertThat(store.violations()).isEmpty();
  }

  private Stream<String> texts(String prefix) {
    return store.keys(prefix).stream()
        .map(
            key -> {
              try {
                return new String(store.bytes(key), UTF_8);
              } catch (RuntimeException removedMeanwhile) {
                return "";
              }
            });
  }

  private boolean isInOutbox(Journey journey) {
    return texts("outbox/").anyMatch(event -> event.contains(journey.key));
  }

  private boolean isInTrail(Journey journey) {
    Pattern stored = Pattern.compile("\"action\":\"stored\"[^}]*" + journey.key);
    return texts("activity/entries/").anyMatch(stored.asPredicate());
  }

  private boolean isDelivered(Journey journey) {
    return events.stream().anyMatch(event -> event.contains(journey.key));
  }

  /** With the faults over, every file gets in and reads back, and a sweep leaves nothing else. */
  void recoverAndCheck(Http http) throws IOException {
    for (Journey journey : journeys) {
      soon()
          .alias(journey + " ends")
          .until(
              () -> {
                journey.advance(http);
                return journey.hasEnded();
              });
    }
    checkBucket();
    for (Journey journey : journeys) {
      Answer download =
          http.get(journey.isNamed() ? "/files/" + journey.name : "/uploads/" + journey.key)
              .is(200);
      assertThat(Arrays.mismatch(download.body(), journey.bytes()))
          .as("%s reads back", journey)
          .isEqualTo(-1);
    }

    soon()
        .untilAsserted(
            () -> {
              store.age(Duration.ofDays(2));
              assertThat(store.keys())
                  .noneMatch(key -> key.startsWith("tmp/") || key.startsWith("outbox/"));
              assertThat(store.openUploads()).isEmpty();
            });
    assertThat(journeys).allMatch(this::isDelivered, "has its event delivered");
    assertThat(store.keys())
        .filteredOn(key -> !key.contains("/"))
        .containsExactlyInAnyOrderElementsOf(
            journeys.stream().map(journey -> journey.key).toList());
    soon().until(() -> http.metric("hashdrop_budget_used") == 0);

    store.keys().forEach(store::remove);
    for (Journey journey : journeys) {
      Files.deleteIfExists(dropDir.resolve(".done").resolve(journey.name));
    }
    journeys.clear();
    events.clear();
  }

  @Override
  public void close() {
    receiver.stop(0);
    store.close();
  }
}
