package org.hashdrop.trail;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoreThreads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes batches to the bucket.
 *
 * <p>A client that polls the trail reads only entries older than {@link #SETTLED}, and never goes
 * back. So a batch that an upload waits for must be in the bucket within {@link #IN_TIME} of its
 * timestamp, or it is written again with a later timestamp. The rest of the margin allows for clock
 * skew between nodes.
 */
final class BatchWriter {
  private static final Logger log = LoggerFactory.getLogger(BatchWriter.class);
  static final Duration SETTLED = Duration.ofSeconds(4);
  private static final Duration IN_TIME = Duration.ofSeconds(2);
  private static final int MOST_TRIES = 4;

  private final Bucket bucket;
  private final StoreThreads threads;
  private final Cache<String, Boolean> indexed =
      CacheBuilder.newBuilder().maximumSize(2000).build();

  BatchWriter(Bucket bucket, StoreThreads threads) {
    this.bucket = bucket;
    this.threads = threads;
  }

  void write(PendingBatch batch, boolean awaited) {
    Duration took = put(batch);
    for (int tries = 1; awaited && Instant.now().isAfter(batch.time.plus(IN_TIME)); tries++) {
      if (tries == MOST_TRIES) {
        throw Problem.STORE_UNAVAILABLE.because(
            "The store is too slow to write the file's activity entry. Try again shortly.");
      }
      String late = batch.key().toString();
      // If the store is consistently slow, date the batch in the future so that it arrives in time.
      batch.time = Instant.now().plus(took.multipliedBy(tries - 1));
      took = put(batch);
      removeLater(late);
    }
  }

  /** Writes the indexes before the batch, so that no batch is ever missing from an index. */
  private Duration put(PendingBatch batch) {
    long start = System.nanoTime();
    BatchKey key = batch.key();
    List<String> slots =
        batch.indexes.stream()
            .map(index -> index.slots().key(key.countdown() / Index.SLOT))
            .filter(slot -> indexed.getIfPresent(slot) == null)
            .toList();
    threads.forEach(slots, bucket::touch);
    slots.forEach(slot -> indexed.put(slot, true));
    bucket.putRecord(key.toString(), Map.of("items", batch.items));
    return Duration.ofNanos(System.nanoTime() - start);
  }

  private void removeLater(String key) {
    threads.execute(
        () -> {
          try {
            bucket.delete(key);
          } catch (ProblemException e) {
            log.warn("The entries in {} stay in the activity trail twice. {}", key, e.forLog());
          }
        });
  }
}
