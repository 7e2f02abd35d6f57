package org.hashdrop.trail;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.hashdrop.content.Json;
import org.hashdrop.store.Workspace;
import org.hashdrop.time.UniqueTimestamps;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.util.RawValue;

/**
 * Entries on their way to the bucket. {@link BatchQueue} fills it, and then one thread writes it.
 */
final class PendingBatch {
  /** Completes when the batch is in the bucket, or when its first attempt has failed. */
  final CompletableFuture<Void> written = new CompletableFuture<>();

  final long openedNanos = System.nanoTime();
  final List<RawValue> items = new ArrayList<>();
  final Set<Index> indexes = new HashSet<>();
  final String tag = Workspace.newId().substring(0, 8);
  Summary summary = Summary.EMPTY;
  Instant time = Instant.EPOCH;
  int characters;

  /** How many callers wait for it. */
  int waiters;

  /** An entry with everything that can be computed before the queue's lock is taken. */
  record Prepared(String json, Summary summary, List<Index> indexes) {
    static Prepared of(Entry entry, @Nullable Object event) {
      return new Prepared(
          Json.write(new Batch.Item(entry, event)), Summary.of(entry), Index.of(entry).toList());
    }
  }

  void add(Prepared entry) {
    items.add(new RawValue(entry.json()));
    indexes.addAll(entry.indexes());
    summary = summary.plus(entry.summary());
    characters += entry.json().length();
    time = UniqueTimestamps.toInstant(UniqueTimestamps.nextMicros());
  }

  BatchKey key() {
    return new BatchKey(BatchKey.countdownAt(time), tag, summary);
  }
}
