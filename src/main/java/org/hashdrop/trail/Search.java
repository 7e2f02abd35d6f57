package org.hashdrop.trail;

import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Iterators;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoreThreads;
import org.jspecify.annotations.Nullable;

/** One search. It reads a few batches ahead of its caller, and keeps only those in memory. */
final class Search extends AbstractIterator<Found> {
  private static final int AT_ONCE = 16;

  /** Matches are returned after this many keys at most, so that a rare match is not delayed. */
  private static final int MOST_KEYS_AHEAD = 2000;

  private final Bucket bucket;
  private final StoreThreads threads;
  private final Query query;
  private final Predicate<Summary> mayMatch;
  private final Runnable progress;
  private final Iterator<NumberedKeys.Key> keys;
  private Iterator<Found> ready = Collections.emptyIterator();

  /** {@code progress} runs now and then on the reader's thread, and may throw to end the search. */
  Search(Bucket bucket, StoreThreads threads, Query query, Runnable progress) {
    this.bucket = bucket;
    this.threads = threads;
    this.query = query;
    this.progress = progress;
    mayMatch = query.summaries();
    Cursor after = query.after();
    long first =
        Math.max(
            BatchKey.countdownAt(query.until()),
            after == null || query.oldestFirst() ? 0 : after.countdown());
    long last =
        Math.min(
            BatchKey.countdownAt(query.since()),
            after != null && query.oldestFirst() ? after.countdown() : Long.MAX_VALUE);
    keys =
        query
            .index()
            .map(index -> keysListedIn(index, first, last))
            .orElseGet(() -> keysBetween(first, last));
  }

  private Iterator<NumberedKeys.Key> keysBetween(long first, long last) {
    return BatchKey.ALL.between(bucket, first, last, query.oldestFirst());
  }

  private Iterator<NumberedKeys.Key> keysListedIn(Index index, long first, long last) {
    Iterator<Iterator<NumberedKeys.Key>> slots =
        Iterators.transform(
            index
                .slots()
                .between(bucket, first / Index.SLOT, last / Index.SLOT, query.oldestFirst()),
            slot ->
                keysBetween(
                    Math.max(first, slot.number() * Index.SLOT),
                    Math.min(last, (slot.number() + 1) * Index.SLOT - 1)));
    return Iterators.concat(
        Iterators.transform(
            Iterators.partition(slots, AT_ONCE),
            some -> {
              // Calling hasNext() makes each iterator fetch its first page, in parallel.
              threads.forEach(
                  some,
                  slot -> {
                    var unused = slot.hasNext();
                  });
              return Iterators.concat(some.iterator());
            }));
  }

  @Override
  protected @Nullable Found computeNext() {
    while (!ready.hasNext() && keys.hasNext()) {
      ready = read(nextBatches());
      progress.run();
    }
    return ready.hasNext() ? ready.next() : endOfData();
  }

  private List<BatchKey> nextBatches() {
    List<BatchKey> batches = new ArrayList<>();
    for (int seen = 0;
        seen < MOST_KEYS_AHEAD && batches.size() < AT_ONCE && keys.hasNext();
        seen++) {
      BatchKey.parse(keys.next())
          .filter(key -> mayMatch.test(key.summary()))
          .ifPresent(batches::add);
    }
    return batches;
  }

  private Iterator<Found> read(List<BatchKey> batches) {
    return threads.map(batches, this::matchesIn).stream().flatMap(List::stream).toList().iterator();
  }

  /** A batch may have been swept, or written again under a later key, since it was listed. */
  private List<Found> matchesIn(BatchKey key) {
    List<Batch.Item> items =
        bucket.readRecord(key.toString(), Batch.class).map(Batch::items).orElse(List.of());
    List<Found> matches = new ArrayList<>();
    for (int index = 0; index < items.size(); index++) {
      Batch.Item item = items.get(index);
      Cursor place = new Cursor(key.stamp(), index);
      if (query.matches(item.entry(), place)) {
        matches.add(new Found(item.entry(), key.time(), place.toString(), item.event()));
      }
    }
    return query.oldestFirst() ? matches : Lists.reverse(matches);
  }
}
