package org.hashdrop.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.CheckedInbox;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Rules;
import org.hashdrop.testing.s3.StrictS3;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;

/**
 * Two nodes on a store that behaves as Swift does, with the few things that clients choose from.
 */
final class World implements AutoCloseable {
  static final Duration SWEEP_AGE = Duration.ofHours(1);

  final StrictS3 store = StrictS3.start(Rules.swift());
  final List<Sample> samples = Sample.all();
  final Random random;
  final Path dropDir;
  final Model model;

  private final List<TestService> nodes;
  private int losses;

  /** With {@code collects}, the first node has collection on, and the second learns of it. */
  World(long seed, Path dropDir, boolean collects) {
    this.random = new Random(seed);
    this.dropDir = dropDir;
    nodes =
        List.of(
            TestService.start(
                settings().with("upload.drop.dir", dropDir).with("upload.collect", collects)),
            TestService.start(settings()));
    model = new Model(store, nodes.get(0).http().as("admin"), collects);
  }

  private Settings settings() {
    return CheckedInbox.addTo(Settings.on(store))
        .with("upload.auth.admin-tokens", "admin")
        .with("upload.activity.keep", "1d")
        .with("upload.sweep.age", "1h")
        .with("upload.http.idle-timeout", "1h")
        .with("upload.sftp.port", 0)
        .with("upload.sftp.idle-timeout", "1h")
        .with("upload.memory", "32MB")
        .with("upload.drop.quiet", "0s")
        .with("upload.drop.after", "delete")
        .with("logging.level.org.hashdrop", "ERROR");
  }

  <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  TestService anyService() {
    return any(nodes);
  }

  Http anyNode() {
    return anyService().http();
  }

  /** For one request. A name in the inbox is sent with a grant. */
  Http anyNodeFor(String name) {
    return CheckedInbox.clientFor(name, anyNode());
  }

  Sample anySample() {
    return any(samples);
  }

  String anyName() {
    return any(List.of("one.bin", "two.bin", CheckedInbox.PREFIX + "one.bin"));
  }

  String anyType() {
    return any(List.of("image/png", "video/mp4"));
  }

  void sweep(Runnable addFaults) {
    store.clearFaults();
    addFaults.run();
    noteLoss();
    anyService().sweep();
  }

  void noteLoss() {
    losses++;
  }

  /** How often unfinished work may rightly have been removed. */
  int losses() {
    return losses;
  }

  /** Tells the model of an answer that is a receipt or a 503. True if it is a receipt. */
  boolean settle(Answer answer, Sample sample, String name) {
    if (answer.status() == 503) {
      model.mayHaveNamed(sample, name);
      return false;
    }
    assertThat(answer.is(200).json().get("size").asInt())
        .as("the size of %s", sample)
        .isEqualTo(sample.bytes.length);
    model.acknowledged(sample, answer.get("url"), name);
    return true;
  }

  @Override
  public void close() {
    nodes.forEach(TestService::close);
    store.close();
    LoggingSystem.get(getClass().getClassLoader()).setLogLevel("org.hashdrop", LogLevel.INFO);
  }
}
