package org.hashdrop.holds;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import com.google.common.collect.Streams;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.holds.HoldEntry.Adoption;
import org.hashdrop.holds.HoldEntry.Mark;
import org.hashdrop.names.Version;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.store.StoredObject;
import org.hashdrop.store.Workspace;
import org.hashdrop.store.client.StoreClock;
import org.hashdrop.time.Backoff;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads and writes the objects under {@code holds/}. See docs/design/garbage-collection.md. */
@Internal
@Component
public final class Holds {
  /**
   * The key suffix of an end note: an object that says that a hold's file is being deleted. It
   * sorts right after its hold.
   */
  private static final String ENDED = ".ended";

  private static final Backoff WHILE_MARKED =
      new Backoff(Duration.ofMillis(10), Duration.ofMillis(500));
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(1);

  /**
   * An entry as a listing shows it.
   *
   * @param ended true if an end note says that its file is being deleted. Such a hold counts only
   *     while its version exists.
   */
  public record Listed(HoldEntry entry, Instant written, boolean ended) {
    public Optional<FileHold> file() {
      return entry instanceof FileHold hold ? Optional.of(hold) : Optional.empty();
    }

    /** The entry, if it is a file's hold and has no end note. */
    public Optional<FileHold> standing() {
      return file().filter(hold -> !ended);
    }
  }

  private final Bucket bucket;
  private final StoreClock clock;
  private final HoldTiming timing;

  Holds(Bucket bucket, StoreClock clock, HoldTiming timing) {
    this.bucket = bucket;
    this.clock = clock;
    this.timing = timing;
  }

  /** A view of the holds in another bucket, for reading. */
  public Holds in(Bucket other) {
    return new Holds(other, clock, timing);
  }

  public void add(HoldEntry entry) {
    bucket.touch(entry.objectKey());
  }

  public void remove(HoldEntry entry) {
    bucket.delete(entry.objectKey());
  }

  /** Writes the hold's end note, so that the sweep can finish the deletion after a crash. */
  public void end(FileHold hold) {
    bucket.touch(hold.objectKey() + ENDED);
  }

  /** Removes a hold and then its end note. In the other order, the hold would seem active again. */
  public void removeWithNote(FileHold hold) {
    remove(hold);
    bucket.delete(hold.objectKey() + ENDED);
  }

  /** True if the hold exists and has no end note. */
  public boolean stands(FileHold hold) {
    return under(hold.objectKey()).anyMatch(listed -> !listed.ended());
  }

  /** All entries, in key order, so that those of one content key are adjacent. */
  public Stream<Listed> all() {
    return under(HoldEntry.ROOT);
  }

  public Stream<Listed> of(ContentKey key) {
    return under(HoldEntry.folder(key));
  }

  /** The holds of a version. There is usually one, but a repeated commit leaves more. */
  public List<Listed> of(Version version) {
    return under(
            HoldEntry.folder(version.key())
                + FileHold.start(version.name(), version.modified(), version.tag()))
        .toList();
  }

  public Stream<Listed> ofNamelessUploads(ContentKey key) {
    return under(HoldEntry.folder(key) + FileHold.NAMELESS);
  }

  /** The first {@code count} entries at most. It costs one small request however many exist. */
  public List<Listed> someOf(ContentKey key, int count) {
    return withNotes(bucket.page(HoldEntry.folder(key), "", count + 1).stream())
        .limit(count)
        .toList();
  }

  /**
   * False for content that garbage collection must keep, since a file without a hold may need it.
   */
  public boolean mayCollect(Content content) {
    return (content.held() && !has(new HoldEntry.Unheld(content.key())))
        || has(new Adoption(content.key()));
  }

  private boolean has(HoldEntry entry) {
    return bucket.head(entry.objectKey()).isPresent();
  }

  /** Call this before deleting content for any reason other than garbage collection. */
  public void protectUnheld(Content going) {
    if (!mayCollect(going)) {
      add(new HoldEntry.Unheld(going.key()));
    }
  }

  private Stream<Listed> under(String prefix) {
    return withNotes(bucket.list(prefix));
  }

  private static Stream<Listed> withNotes(Stream<StoredObject> objects) {
    PeekingIterator<StoredObject> rest = Iterators.peekingIterator(objects.iterator());
    return Streams.stream(
        new AbstractIterator<Listed>() {
          @Override
          protected @Nullable Listed computeNext() {
            while (rest.hasNext()) {
              StoredObject object = requireNonNull(rest.next());
              if (rest.hasNext()
                  && requireNonNull(rest.peek()).key().equals(object.key() + ENDED)) {
                continue;
              }
              Optional<Listed> listed = parse(object);
              if (listed.isPresent()) {
                return listed.get();
              }
            }
            return endOfData();
          }
        });
  }

  private static Optional<Listed> parse(StoredObject object) {
    String key = object.key();
    boolean isNote = key.endsWith(ENDED);
    return HoldEntry.parse(isNote ? key.substring(0, key.length() - ENDED.length()) : key)
        .filter(entry -> !isNote || entry instanceof FileHold)
        .map(entry -> new Listed(entry, object.modified(), isNote));
  }

  /** Creates a deletion notice, without writing it to the bucket. */
  public Mark newMark(ContentKey key) {
    return new Mark(
        key,
        clock.now().plusMillis(timing.leaseMillis()).truncatedTo(ChronoUnit.SECONDS),
        Workspace.newId());
  }

  /** True once no DELETE sent under this deletion notice can still take effect. */
  public boolean hasRunOut(Mark mark) {
    return clock.now().isAfter(mark.deadline().plusMillis(timing.marginMillis()));
  }

  /**
   * Waits for running collectors. Call this after writing a hold. When it returns, no collector can
   * delete the content while that hold is active. It waits only for the deletion notices in its
   * first listing, since any later collector sees the hold.
   */
  public void awaitCollectors(ContentKey key) {
    long start = System.nanoTime();
    Set<Mark> awaited = liveMarks(key);
    for (int looks = 0; !awaited.isEmpty(); looks++) {
      if (System.nanoTime() - start > LONGEST_WAIT.toNanos()) {
        throw Problem.STORE_UNAVAILABLE
            .because("The store is still busy with this file's key. Try again shortly.")
            .diagnosed(
                "a deletion notice (mark-*) under "
                    + HoldEntry.folder(key)
                    + " does not expire; check the store's clock");
      }
      Uninterruptibles.sleepUninterruptibly(WHILE_MARKED.after(looks));
      awaited.retainAll(liveMarks(key));
    }
  }

  private Set<Mark> liveMarks(ContentKey key) {
    return under(HoldEntry.folder(key) + Mark.START)
        .map(listed -> (Mark) listed.entry())
        .filter(mark -> !hasRunOut(mark))
        .collect(Collectors.toCollection(HashSet::new));
  }
}
