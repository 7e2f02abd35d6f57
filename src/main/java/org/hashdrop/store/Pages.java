package org.hashdrop.store;

import com.google.common.collect.Iterators;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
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
    for (Iterator<List<T>> rest = Iterators.partition(items.iterator(), size); rest.hasNext(); ) {
      List<T> batch = rest.next();
      action.accept(batch);
      count += batch.size();
    }
    return count;
  }

  public static <R, T> Stream<T> stream(R first, Function<R, Page<R, T>> fetch) {
    // Unlike flatMap, this fetches no page ahead of its reader.
    Iterator<Iterator<T>> pages =
        Stream.iterate(
                new Page<R, T>(List.of(), first),
                Objects::nonNull,
                page -> page.next() == null ? null : fetch.apply(page.next()))
            .map(page -> page.items().iterator())
            .iterator();
    return StreamSupport.stream(
        Spliterators.spliteratorUnknownSize(Iterators.concat(pages), Spliterator.ORDERED), false);
  }
}
