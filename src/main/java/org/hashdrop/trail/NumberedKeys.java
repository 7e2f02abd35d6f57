package org.hashdrop.trail;

import com.google.common.base.Strings;
import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Comparators;
import com.google.common.collect.Lists;
import com.google.common.math.LongMath;
import com.google.common.primitives.Longs;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Pages;
import org.hashdrop.store.StoredObject;
import org.jspecify.annotations.Nullable;

/**
 * Keys that begin with a number of fixed width, which can be listed by range in both directions.
 * Slashes after five and eight digits keep the folders of a store on a file system small.
 */
record NumberedKeys(String root, int digits) {
  private static final int FIRST_PAGE = 200;
  private static final int PAGE = 1000;
  private static final int PAGE_BACKWARDS = 500;

  /** Sorts after whatever follows a number. */
  private static final String PAST = "~";

  /** {@code rest} is what follows the number. */
  record Key(long number, String rest) {}

  /** The keys after {@code after}, up to those with the number {@code last}. */
  private record Range(String after, long last) {}

  String key(long number) {
    StringBuilder text = new StringBuilder(Strings.padStart(Long.toString(number), digits, '0'));
    if (digits > 8) {
      text.insert(8, '/');
    }
    return root + text.insert(5, '/');
  }

  /** From {@code first} to {@code last}, both included. Pages are fetched as they are needed. */
  Iterator<Key> between(Bucket bucket, long first, long last, boolean backwards) {
    if (first > last) {
      return Collections.emptyIterator();
    }
    String prefix = Strings.commonPrefix(key(first), key(last));
    Range all = new Range(first == 0 ? "" : key(first - 1) + PAST, last);
    return backwards ? new Backwards(bucket, prefix, all) : forwards(bucket, prefix, all);
  }

  private Iterator<Key> forwards(Bucket bucket, String prefix, Range all) {
    return Pages.stream(
            all,
            range -> {
              int size = range.equals(all) ? FIRST_PAGE : PAGE;
              List<String> keys = page(bucket, prefix, range, size);
              return new Pages.Page<>(
                  parse(keys),
                  keys.size() < size ? null : new Range(keys.get(size - 1), all.last()));
            })
        .iterator();
  }

  private List<String> page(Bucket bucket, String prefix, Range range, int size) {
    String end = key(range.last()) + PAST;
    return bucket.page(prefix, range.after().startsWith(prefix) ? range.after() : "", size).stream()
        .map(StoredObject::key)
        .takeWhile(key -> key.compareTo(end) < 0)
        .toList();
  }

  private List<Key> parse(List<String> keys) {
    int end = key(0).length();
    List<Key> ours = new ArrayList<>();
    for (String key : keys) {
      Long number =
          key.length() < end
              ? null
              : Longs.tryParse(key.substring(root.length(), end).replace("/", ""));
      if (number != null && number >= 0 && key.startsWith(key(number))) {
        ours.add(new Key(number, key.substring(end)));
      }
    }
    return ours;
  }

  /**
   * Lists a range backwards, although a store lists only forwards. A range that is longer than a
   * page is halved, and its far half is listed first. This keeps one page in memory for each
   * halving.
   */
  private final class Backwards extends AbstractIterator<Key> {
    private final Bucket bucket;
    private final String prefix;
    private final Deque<Supplier<List<Key>>> work = new ArrayDeque<>();
    private Iterator<Key> ready = Collections.emptyIterator();

    Backwards(Bucket bucket, String prefix, Range all) {
      this.bucket = bucket;
      this.prefix = prefix;
      work.push(() -> open(all));
    }

    private List<Key> open(Range range) {
      List<String> keys = page(bucket, prefix, range, PAGE_BACKWARDS);
      List<Key> found = parse(keys);
      if (keys.size() < PAGE_BACKWARDS) {
        return found;
      }
      work.push(() -> found);
      String reached = keys.get(keys.size() - 1);
      long middle =
          found.isEmpty()
              ? range.last()
              : LongMath.mean(found.get(found.size() - 1).number(), range.last());
      work.push(() -> open(new Range(reached, middle)));
      if (middle < range.last()) {
        work.push(
            () -> open(new Range(Comparators.max(reached, key(middle) + PAST), range.last())));
      }
      return List.of();
    }

    @Override
    protected @Nullable Key computeNext() {
      while (!ready.hasNext() && !work.isEmpty()) {
        ready = Lists.reverse(work.pop().get()).iterator();
      }
      return ready.hasNext() ? ready.next() : endOfData();
    }
  }
}
