package org.hashdrop.download.zip;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.download.ContentReader;
import org.hashdrop.names.Version;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Contents;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.StoreThreads;
import org.springframework.stereotype.Component;

/**
 * Streams stored files as one zip file. Each file is verified, and a failure leaves the zip
 * unfinished.
 */
@Internal
@Component
public final class FolderZip {
  /** Files up to this size are fetched several at a time, which hides the store's round trips. */
  private static final int SMALL_BYTES = 32 * Sizes.KIB;

  private static final int FETCHED_AT_ONCE = 16;

  private record Item(Version version, String path) {}

  private final ContentReader reader;
  private final Bucket bucket;
  private final Heartbeats heartbeats;
  private final StoreThreads threads;

  FolderZip(ContentReader reader, Bucket bucket, Heartbeats heartbeats, StoreThreads threads) {
    this.reader = reader;
    this.bucket = bucket;
    this.heartbeats = heartbeats;
    this.threads = threads;
  }

  /**
   * Writes one entry for each version.
   *
   * @param versions in the order of their keys
   * @param folder the prefix that all names share, which is removed from the entries' paths
   * @param onBegin called for each file before its first byte is written
   */
  public void write(
      Iterator<Version> versions, String folder, Consumer<Version> onBegin, OutputStream out)
      throws IOException {
    PeekingIterator<Item> items = Iterators.peekingIterator(withPaths(versions, folder));
    try (CentralDirectory directory = new CentralDirectory(bucket, heartbeats)) {
      ZipWriter zip = new ZipWriter(out, directory);
      while (items.hasNext()) {
        List<Item> batch = new ArrayList<>(List.of(items.next()));
        while (batch.size() < FETCHED_AT_ONCE
            && isSmall(batch.get(0))
            && items.hasNext()
            && isSmall(requireNonNull(items.peek()))) {
          batch.add(items.next());
        }
        List<InputStream> streams = threads.map(batch, this::open);
        for (int i = 0; i < batch.size(); i++) {
          Version version = batch.get(i).version();
          try (InputStream bytes = streams.get(i)) {
            onBegin.accept(version);
            zip.add(batch.get(i).path(), version.modified(), version.size(), bytes);
          }
        }
      }
      zip.finish();
    }
  }

  /**
   * Gives each version its path in the zip. A name and the names below it are listed together, so
   * the previous and the next name show whether a name is also a folder.
   */
  private static Iterator<Item> withPaths(Iterator<Version> versions, String folder) {
    PeekingIterator<Version> rest = Iterators.peekingIterator(versions);
    AtomicReference<String> previous = new AtomicReference<>("");
    return Iterators.transform(
        rest,
        version -> {
          String name = version.name().text();
          boolean isAlsoFolder =
              previous.getAndSet(name).startsWith(name + "/")
                  || (rest.hasNext()
                      && requireNonNull(rest.peek()).name().text().startsWith(name + "/"));
          return new Item(version, EntryNames.of(name.substring(folder.length()), isAlsoFolder));
        });
  }

  private static boolean isSmall(Item item) {
    return item.version().size() <= SMALL_BYTES;
  }

  /** Opens a file. A small file is read into memory, so that no connection stays open. */
  private InputStream open(Item item) {
    Contents.Content content = reader.byVersion(item.version());
    if (content.size() != item.version().size()) {
      throw Problem.DAMAGED.because(
          "The content of %s has the wrong size. Uploading the file again repairs it."
              .formatted(Json.quote(item.version().name().text())));
    }
    InputStream bytes = reader.open(content, 0, content.size());
    if (!isSmall(item)) {
      return bytes;
    }
    try (bytes) {
      return new ByteArrayInputStream(bytes.readAllBytes());
    } catch (IOException e) {
      throw ProblemException.from(e);
    }
  }
}
