package org.hashdrop.events;

import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Workspace;

/** The events not yet delivered, each an object {@code outbox/<id>}. */
final class Outbox implements OutboxScan.Listing {
  private static final String PREFIX = "outbox/";
  private static final int LARGEST_EVENT = 256 * Sizes.KIB;

  private final Bucket bucket;
  private final AtomicLong depth = new AtomicLong();

  /** An event as a listing shows it. */
  record Entry(String id, Instant written) {}

  Outbox(Bucket bucket) {
    this.bucket = bucket;
  }

  void add(Event event) {
    bucket.putRecord(PREFIX + event.id(), event);
    depth.incrementAndGet();
  }

  /** Empty if the event has been delivered. Fails for an object that is not an event of ours. */
  Optional<Event> read(String id) {
    Optional<Event> event = bucket.readRecord(PREFIX + id, Event.class);
    if (event.isPresent()
        && !(Event.TYPE.equals(event.get().type()) && id.equals(event.get().id()))) {
      throw Problem.DAMAGED.because("The object " + PREFIX + id + " is not a Hashdrop event.");
    }
    return event;
  }

  void remove(String id) {
    bucket.delete(PREFIX + id);
    depth.updateAndGet(count -> Math.max(0, count - 1));
  }

  /** Objects of other shapes are someone else's. */
  @Override
  public Stream<Entry> list(String after) {
    return bucket
        .list(PREFIX, after.isEmpty() ? "" : PREFIX + after)
        .filter(object -> object.size() <= LARGEST_EVENT)
        .map(object -> new Entry(object.key().substring(PREFIX.length()), object.modified()))
        .filter(entry -> Workspace.isId(entry.id()));
  }

  @Override
  public long count() {
    long count = list("").count();
    depth.set(count);
    return count;
  }

  /** The last count, with what this node has added and removed since. */
  long depth() {
    return depth.get();
  }
}
