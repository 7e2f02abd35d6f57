package org.hashdrop.store;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** A stream over a paged listing that holds one page at a time, however it is consumed. */
public final class Pages {
  /** Some items, and the request for the ones after them if there are more. */
  public record Page<R, T>(List<T> items, @Nullable R next) {}

  private Pages() {}

  /** Hands {@code items} to {@code action} a batch at a time, and returns how many there were. */
  public static <T> long inBatches(Stream<T> items, int size, Consumer<List<T>> action) {
    long count = 0;
    for (Iterator<T> rest = items.iterator(); rest.hasNext(); ) {
      List<T> batch = new ArrayList<>();
      while (batch.size() < size && rest.hasNext()) {
        batch.add(rest.next());
      }
      action.accept(batch);
      count += batch.size();
    }
    return count;
  }

  public static <R, T> Stream<T> stream(R first, Function<R, Page<R, T>> fetch) {
    return StreamSupport.stream(
        new Spliterators.AbstractSpliterator<T>(Long.MAX_VALUE, Spliterator.ORDERED) {
          private Iterator<T> items = Collections.emptyIterator();
          private @Nullable R next = first;

          @Override
          public boolean tryAdvance(Consumer<? super T> action) {
            while (!items.hasNext()) {
              if (next == null) {
                return false;
              }
              Page<R, T> page = fetch.apply(next);
              items = page.items().iterator();
              next = page.next();
            }
            action.accept(items.next());
            return true;
          }
        },
        false);
  }
}
