package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.hashdrop.content.FileName;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Assertions;

/** Looks at a folder and at the names in a store, from outside. */
final class Drops {
  private Drops() {}

  static void eventually(ThrowingRunnable check) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(90))
        .ignoreExceptionsMatching(
            e -> e instanceof UncheckedIOException || e instanceof IOException)
        .untilAsserted(check);
  }

  static Path write(Path file, byte[] bytes) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.write(file, bytes);
  }

  /** Makes the file appear whole, as a careful writer does. */
  static Path drop(Path file, byte[] bytes) throws IOException {
    Path hidden = write(file.resolveSibling("." + UUID.randomUUID()), bytes);
    return Files.move(hidden, file, StandardCopyOption.ATOMIC_MOVE);
  }

  /** The regular files under {@code folder}, which need not exist. */
  static List<Path> files(Path folder) throws IOException {
    if (!Files.exists(folder)) {
      return List.of();
    }
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(path -> Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)).toList();
    }
  }

  static List<String> digests(Path folder) throws IOException {
    List<String> digests = new ArrayList<>();
    for (Path file : files(folder)) {
      digests.add(Bytes.sha256(Files.readAllBytes(file)));
    }
    return digests;
  }

  /** The digests of the stored bytes of each version of a name, newest first. */
  static List<String> versions(StrictS3 store, String name) {
    return store.keys("names/" + new FileName(name).escaped() + "/@").stream()
        .map(key -> Bytes.sha256(store.bytes(key.substring(key.lastIndexOf('-') + 1))))
        .toList();
  }

  /** Waits until the name has exactly these versions, newest first. */
  static void awaitVersions(StrictS3 store, String name, byte[]... contents) {
    List<String> digests = Stream.of(contents).map(Bytes::sha256).toList();
    eventually(() -> assertThat(versions(store, name)).as(name).isEqualTo(digests));
  }

  /** Runs {@code action} inside the next write of a version of this name. */
  static void whenRecorded(StrictS3 store, String name, ThrowingRunnable action) {
    AtomicBoolean done = new AtomicBoolean();
    store.after(
        Op.PUT_OBJECT,
        call -> {
          if (call.key().startsWith("names/" + name + "/@") && !done.getAndSet(true)) {
            Assertions.assertDoesNotThrow(action::run);
          }
        });
  }
}
