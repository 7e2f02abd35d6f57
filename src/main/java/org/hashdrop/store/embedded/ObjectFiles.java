package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.util.concurrent.Striped;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import org.apache.camel.util.function.ThrowingSupplier;
import org.hashdrop.content.ByteRange;
import org.hashdrop.store.embedded.Layout.WorkFile;
import org.hashdrop.store.embedded.Volume.Stat;
import org.jspecify.annotations.Nullable;

/**
 * The stored objects. Each is one file that is written elsewhere, synced, renamed into place and
 * never changed after that. Nothing is cached, so changes by other programs are seen.
 */
final class ObjectFiles {
  record Head(Stat stat, Metadata metadata) {}

  /** Some bytes of an object. */
  record Slice(Head head, ByteRange range, InputStream bytes) implements Closeable {
    @Override
    public void close() throws IOException {
      bytes.close();
    }
  }

  /** Readers lock too: they must not pair old metadata with new bytes, or see an unsynced file. */
  private final Striped<Lock> locks = Striped.lock(1024);

  private final Volume volume;
  private final FileTree objects;
  private final FileTree metadataFiles;
  private final Consumer<String> added;

  /** {@code added} is called with each new key before the write returns. */
  ObjectFiles(Volume volume, Consumer<String> added) {
    this.volume = volume;
    this.objects = new FileTree(volume, "");
    this.metadataFiles = new FileTree(volume, Layout.METADATA);
    this.added = added;
  }

  /** The ETag changes with the file, and has a format that no client mistakes for an MD5. */
  static String eTag(Stat stat) {
    Instant time = stat.modified();
    return "\"%x.%x.%x.%x\""
        .formatted(stat.size(), time.getEpochSecond(), time.getNano(), stat.identity());
  }

  Head head(String key) throws IOException {
    return locked(key, () -> headOf(KeyPaths.file(key)));
  }

  Slice open(String key, @Nullable String range, @Nullable String ifMatch) throws IOException {
    String file = KeyPaths.file(key);
    return locked(
        key,
        () -> {
          Head head = matching(headOf(file), ifMatch);
          long size = head.stat().size();
          ByteRange part = ByteRange.parse(range, size).orElse(new ByteRange(0, size));
          if (range != null && part.length() == 0) {
            throw S3Errors.invalidRange();
          }
          InputStream bytes = volume.read(file, part.start());
          return new Slice(head, part, new ExactStream(bytes, part.length()));
        });
  }

  Stat put(String key, Metadata metadata, InputStream bytes, long length) throws IOException {
    try (WorkFile work = new WorkFile(volume)) {
      volume.create(work.path(), bytes, length);
      return publish(work.path(), key, metadata);
    }
  }

  /** Keeps the source's metadata if {@code metadata} is null. */
  Stat copy(String from, @Nullable String ifMatch, String to, @Nullable Metadata metadata)
      throws IOException {
    String file = KeyPaths.file(from);
    try (WorkFile work = new WorkFile(volume)) {
      Optional<Head> linked =
          locked(
              from,
              () -> {
                Head head = matching(headOf(file), ifMatch);
                return volume.link(file, work.path()) ? Optional.of(head) : Optional.empty();
              });
      if (linked.isPresent()) {
        return publish(work.path(), to, requireNonNullElse(metadata, linked.get().metadata()));
      }
    }
    try (Slice source = open(from, null, ifMatch)) {
      Metadata kept = requireNonNullElse(metadata, source.head().metadata());
      return put(to, kept, source.bytes(), source.range().length());
    }
  }

  /** Makes the synced file {@code from} the object {@code key}, by moving it. */
  Stat publish(String from, String key, Metadata metadata) throws IOException {
    String file = KeyPaths.file(key);
    return locked(
        key,
        () -> {
          // Metadata goes first: a crash may leave it behind, but never an object without it.
          writeMetadata(file, metadata);
          try {
            objects.moveIn(from, file);
          } catch (IOException e) {
            volume.settle();
            if (!volume.exists(file)) {
              metadataFiles.delete(file);
            }
            throw e;
          } finally {
            added.accept(key);
          }
          return volume.stat(file).orElseThrow(() -> new NoSuchFileException(file));
        });
  }

  void delete(String key) throws IOException {
    String file = KeyPaths.file(key);
    locked(
        key,
        () -> {
          objects.delete(file);
          metadataFiles.delete(file);
          return file;
        });
  }

  private void writeMetadata(String file, Metadata metadata) throws IOException {
    if (metadata.equals(Metadata.NONE)) {
      metadataFiles.delete(file);
      return;
    }
    try (WorkFile work = new WorkFile(volume)) {
      volume.create(work.path(), metadata.format().getBytes(UTF_8));
      metadataFiles.moveIn(work.path(), file);
    }
  }

  private Head headOf(String file) throws IOException {
    Stat stat = volume.stat(file).filter(Stat::regular).orElseThrow(S3Errors::noSuchKey);
    try {
      return new Head(stat, Metadata.parse(volume.readText(metadataFiles.path(file))));
    } catch (NoSuchFileException none) {
      return new Head(stat, Metadata.NONE);
    }
  }

  private static Head matching(Head head, @Nullable String ifMatch) {
    if (ifMatch != null
        && !ifMatch.equals("*")
        && !eTag(head.stat()).equals('"' + ifMatch.replace("\"", "") + '"')) {
      throw S3Errors.preconditionFailed();
    }
    return head;
  }

  private <T> T locked(String key, ThrowingSupplier<T, IOException> call) throws IOException {
    Lock lock = locks.get(key);
    lock.lock();
    try {
      return call.get();
    } finally {
      lock.unlock();
    }
  }
}
