package org.hashdrop.resumable;

import static java.util.Objects.requireNonNullElse;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;

/** Lets concurrent callers with the same key share one execution and its result. */
@Internal
public final class SingleFlight<T> {
  private final Map<String, CompletableFuture<T>> running = new ConcurrentHashMap<>();

  public T run(String key, Supplier<T> work) {
    CompletableFuture<T> mine = new CompletableFuture<>();
    CompletableFuture<T> theirs = running.putIfAbsent(key, mine);
    if (theirs == null) {
      try {
        mine.complete(work.get());
      } catch (RuntimeException | Error e) {
        mine.completeExceptionally(e);
      } finally {
        running.remove(key);
      }
    }
    try {
      return requireNonNullElse(theirs, mine).join();
    } catch (CompletionException e) {
      throw ProblemException.from(e);
    }
  }
}
