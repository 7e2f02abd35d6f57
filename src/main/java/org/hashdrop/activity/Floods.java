package org.hashdrop.activity;

import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.hashdrop.trail.Entry;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates a caller's repeated activity entries. Each minute, the first entries of each kind are
 * written individually. The rest are counted, and each call of {@link #takeSums} turns them into
 * one entry with a {@code count}.
 */
final class Floods {
  static final int ALLOWED = 20;
  private static final long PERIOD_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final int MOST_KINDS = 5000;

  /** An entry that stands for several. */
  record Sum(Entry entry, boolean announced) {}

  @GuardedBy("this")
  private final Map<Long, Integer> passed = new HashMap<>();

  @GuardedBy("this")
  private final Map<Long, Sum> sums = new HashMap<>();

  @GuardedBy("this")
  private long periodStart = System.nanoTime();

  /** False if the entry has been counted, and is not to be written. */
  boolean passes(Entry entry, boolean announced) {
    // Refusals are grouped regardless of the filename. Downloads are grouped for each file.
    List<String> alike =
        entry.code() != null
            ? Arrays.asList(entry.action(), entry.by(), entry.inbox(), entry.code())
            : Arrays.asList(entry.action(), entry.by(), entry.name(), entry.key());
    return passes(
        Hashing.farmHashFingerprint64().hashUnencodedChars(alike.toString()).asLong(),
        entry,
        announced);
  }

  private synchronized boolean passes(long kind, Entry entry, boolean announced) {
    if (System.nanoTime() - periodStart > PERIOD_NANOS || passed.size() >= MOST_KINDS) {
      passed.clear();
      periodStart = System.nanoTime();
    }
    if (passed.merge(kind, 1, Integer::sum) <= ALLOWED) {
      return true;
    }
    Sum before = sums.get(kind);
    sums.put(
        kind,
        new Sum(
            before == null
                ? plus(entry, 0, entry)
                : plus(before.entry(), requireNonNull(before.entry().count()), entry),
            announced));
    return false;
  }

  private static Entry plus(Entry sum, long count, Entry next) {
    return new Entry(
        sum.id(),
        sum.action(),
        sum.inbox(),
        common(sum.name(), next.name()),
        common(sum.filename(), next.filename()),
        common(sum.key(), next.key()),
        common(sum.size(), next.size()),
        common(sum.source(), next.source()),
        sum.by(),
        null,
        null,
        sum.code(),
        common(sum.detail(), next.detail()),
        count + 1);
  }

  private static <T> @Nullable T common(@Nullable T one, @Nullable T other) {
    return Objects.equals(one, other) ? one : null;
  }

  synchronized List<Sum> takeSums() {
    List<Sum> taken = List.copyOf(sums.values());
    sums.clear();
    return taken;
  }
}
