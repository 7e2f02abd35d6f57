package org.hashdrop.trail;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Streams;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoreSettings;
import org.hashdrop.store.StoreThreads;
import org.hashdrop.time.UniqueTimestamps;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * The activity trail, which all nodes share through the bucket. While it is off, it sends no
 * request to the store.
 */
@Internal
@Component
public final class Trail implements AutoCloseable {
  private static final Duration FLUSH_PATIENCE = Duration.ofSeconds(1);
  static final String NOTED = "activity/noted/";

  private final Bucket bucket;
  private final StoreThreads threads;
  private final Duration keep;
  private final boolean onlyNode;
  private final BatchQueue queue;

  Trail(
      ActivitySettings settings,
      StoreSettings store,
      Bucket bucket,
      StoreThreads threads,
      MeterRegistry meters) {
    this.bucket = bucket;
    this.threads = threads;
    onlyNode = store.isEmbedded();
    keep = requireNonNullElse(settings.keep(), Duration.ofDays(store.isEmbedded() ? 30 : 0));
    queue = new BatchQueue(new BatchWriter(bucket, threads), threads, meters);
    if (isOn()) {
      queue.start();
    }
  }

  public boolean isOn() {
    return !keep.isZero();
  }

  /** Entries before this time are no longer shown. */
  Instant start() {
    return Instant.now().minus(keep);
  }

  /** Writes the entry within about a second. {@code event} is kept with it for a replay. */
  public void add(Entry entry, @Nullable Object event) {
    if (isOn()) {
      queue.add(PendingBatch.Prepared.of(entry, event));
    }
  }

  /**
   * Queues the entry. The returned Runnable waits until the entry is in the bucket, where no
   * polling client can miss it.
   */
  public Runnable addUrgently(Entry entry, Object event) {
    return isOn() ? queue.addUrgently(PendingBatch.Prepared.of(entry, event)) : () -> {};
  }

  /** False if any node has called this with the same id before. Always true if the trail is off. */
  public boolean isFirstTime(String id) {
    if (isOn()) {
      if (bucket.head(NOTED + id).isPresent()) {
        return false;
      }
      bucket.touch(NOTED + id);
    }
    return true;
  }

  /** True if the trail has entries of this inbox, even if the inbox is no longer configured. */
  public boolean knowsInbox(String id) {
    return isOn() && !bucket.page(Index.ofInbox(id).slots().root(), "", 1).isEmpty();
  }

  /**
   * All entries that match so far. {@code progress} runs periodically, and may throw to end the
   * search.
   */
  public Stream<Found> search(Query query, Runnable progress) {
    queue.flush(FLUSH_PATIENCE);
    return read(query, Instant.MAX, progress);
  }

  /**
   * Like {@link #search}, but leaves out the last few seconds, in which an older entry may still
   * appear after a newer one.
   */
  public Stream<Found> searchSettled(Query query, Runnable progress) {
    Instant now = UniqueTimestamps.toInstant(UniqueTimestamps.nextMicros());
    boolean allWritten = queue.flush(FLUSH_PATIENCE) && onlyNode;
    return read(query, allWritten ? now : now.minus(BatchWriter.SETTLED), progress);
  }

  private Stream<Found> read(Query query, Instant latest, Runnable progress) {
    return Streams.stream(new Search(bucket, threads, query.within(start(), latest), progress));
  }

  @Override
  public void close() {
    queue.close();
  }
}
