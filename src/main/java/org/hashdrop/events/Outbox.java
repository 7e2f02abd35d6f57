package org.hashdrop.events;

import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Workspace;
import tools.jackson.databind.JsonNode;

/** The events that one receiver has not accepted yet, each an object named by its id. */
final class Outbox implements OutboxScan.Listing {
  /** The receiver that UPLOAD_EVENTS_URI sets. Its outbox is {@code outbox/}. */
  static final String DEFAULT = "default";

  private static final String OF_OTHERS = "outboxes/";
  private static final int LARGEST_EVENT = 256 * Sizes.KIB;

  private final Bucket bucket;
  private final String receiver;
  private final String prefix;
  private final AtomicLong depth = new AtomicLong();

  /** An event as a listing shows it. */
  record Entry(String id, Instant written) {}

  Outbox(Bucket bucket, String receiver) {
    this.bucket = bucket;
    this.receiver = receiver;
    prefix = receiver.equals(DEFAULT) ? "outbox/" : OF_OTHERS + receiver + "/";
  }

  /** Returns every outbox, including those of receivers that are no longer configured. */
  static Stream<Outbox> all(Bucket bucket) {
    return Stream.concat(
            Stream.of(DEFAULT), bucket.folders(OF_OTHERS).filter(id -> !id.equals(DEFAULT)))
        .map(id -> new Outbox(bucket, id));
  }

  boolean has(String id) {
    return bucket.head(prefix + id).isPresent();
  }

  String receiver() {
    return receiver;
  }

  void add(Announcement event) {
    bucket.putRecord(prefix + event.id(), event);
    depth.incrementAndGet();
  }

  /** Empty if the event has been delivered. Fails for an object that is not an event of ours. */
  Optional<Announcement> read(String id) {
    return bucket
        .readRecord(prefix + id, JsonNode.class)
        .map(
            json ->
                Announcement.read(json)
                    .filter(event -> id.equals(event.id()))
                    .orElseThrow(
                        () ->
                            Problem.DAMAGED.because(
                                "The object " + prefix + id + " is not a Hashdrop event.")));
  }

  Optional<Announcement> readIfIntact(String id) {
    try {
      return read(id);
    } catch (ProblemException e) {
      if (e.problem() != Problem.DAMAGED) {
        throw e;
      }
      return Optional.empty();
    }
  }

  void remove(String id) {
    bucket.delete(prefix + id);
    depth.updateAndGet(count -> Math.max(0, count - 1));
  }

  /** Lists the events. Objects whose key or size does not fit an event are ignored. */
  @Override
  public Stream<Entry> list(String after) {
    return bucket
        .list(prefix, after.isEmpty() ? "" : prefix + after)
        .filter(object -> object.size() <= LARGEST_EVENT)
        .map(object -> new Entry(object.key().substring(prefix.length()), object.modified()))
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
