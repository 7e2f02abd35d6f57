package org.hashdrop.retention;

import com.google.common.collect.Sets;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Problem;
import org.hashdrop.content.SetupException;
import org.hashdrop.holds.FileHold;
import org.hashdrop.holds.HoldEntry;
import org.hashdrop.holds.Holds;
import org.hashdrop.names.NameIndex;
import org.hashdrop.store.Contents;
import org.hashdrop.store.DeadlineDeletes;
import org.hashdrop.store.StoreThreads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * The garbage collector, which deletes content that no hold needs. It uses no lock. It writes a
 * deletion notice (a mark), lists the holds, deletes the content before the notice's deadline, and
 * removes the notice.
 */
@Component
final class Collector {
  private static final Logger log = LoggerFactory.getLogger(Collector.class);

  /** How many ended holds of one content key are handled under one deletion notice. */
  private static final int AT_ONCE = 200;

  private enum Verdict {
    /** A file needs the content. The collector runs again when that file's hold ends. */
    NEEDED,
    /**
     * Only an event needs the content. The ended holds are kept, so that the sweep checks again.
     */
    AWAITED,
    /** There are more ended holds than were looked at. */
    UNDECIDED,
    UNNEEDED
  }

  /**
   * The result of listing a key's holds. {@code notes} say whether every file that needs the
   * content has a hold.
   */
  private record Survey(Verdict verdict, Set<HoldEntry> notes, Set<FileHold> ended) {
    boolean isAdopted(ContentKey key) {
      return notes.contains(new HoldEntry.Adoption(key));
    }

    boolean mayCollect(Contents.Content content) {
      return isAdopted(content.key()) || (content.held() && notes.isEmpty());
    }
  }

  private final Holds holds;
  private final NameIndex names;
  private final Contents contents;
  private final DeadlineDeletes deletes;
  private final CollectionSetup setup;
  private final StoreThreads threads;
  private final Counter objects;
  private final Counter bytes;

  Collector(
      Holds holds,
      NameIndex names,
      Contents contents,
      DeadlineDeletes deletes,
      CollectionSetup setup,
      StoreThreads threads,
      MeterRegistry meters) {
    this.holds = holds;
    this.names = names;
    this.contents = contents;
    this.deletes = deletes;
    this.setup = setup;
    this.threads = threads;
    objects =
        Counter.builder("hashdrop.collected")
            .description("Objects deleted because nothing needed them")
            .register(meters);
    bytes =
        Counter.builder("hashdrop.collected.bytes")
            .description("Bytes deleted because nothing needed them")
            .register(meters);
  }

  /**
   * Deletes the content if nothing needs it. {@code known} are holds of this key that already have
   * their end notes, and whose files are gone.
   */
  void collect(ContentKey key, Collection<FileHold> known) {
    try {
      setup.tryOnce();
    } catch (SetupException unfit) {
      throw Problem.STORE_REFUSED.because(String.valueOf(unfit.getMessage()), unfit);
    }
    Set<FileHold> ended = Set.copyOf(known);
    Survey survey;
    do {
      survey = underMark(key, ended);
      if (survey.verdict() == Verdict.UNNEEDED && survey.isAdopted(key)) {
        if (survey.notes().size() > 1) {
          holds.remove(new HoldEntry.Unheld(key));
        }
        holds.remove(new HoldEntry.Adoption(key));
      }
      if (survey.verdict() != Verdict.AWAITED) {
        threads.forEach(List.copyOf(survey.ended()), holds::removeWithNote);
      }
    } while (survey.verdict() == Verdict.UNDECIDED);
  }

  /** The caller of a DELETE is not told whether the content was erased, so the operator must be. */
  static void warnNotErased(ContentKey key) {
    log.warn(
        "{} is not erased, because it was stored before garbage collection was on. If no other file needs it, DELETE {}. Run apply-keep --yes before you erase other such files.",
        key,
        key.url());
  }

  private Survey underMark(ContentKey key, Set<FileHold> known) {
    HoldEntry.Mark mark = holds.newMark(key);
    holds.add(mark);
    boolean deleteMayLand = false;
    try {
      Survey survey = survey(key, known);
      // Always look up the content, so that timing reveals little about who else has stored it.
      Optional<Contents.Content> found = contents.find(key);
      Optional<Contents.Content> content = found.filter(survey::mayCollect);
      if (survey.verdict() == Verdict.UNNEEDED && found.isPresent() && content.isEmpty()) {
        warnNotErased(key);
      }
      if (survey.verdict() == Verdict.UNNEEDED && content.isPresent()) {
        deleteMayLand = true;
        DeadlineDeletes.Outcome outcome = deletes.delete(key.toString(), mark.deadline());
        deleteMayLand = outcome.mayStillLand();
        outcome.require(key.toString());
        objects.increment();
        bytes.increment((double) content.get().size());
        log.info("collected key={} size={}", key, content.get().size());
        contents.clearSuspicion(key);
      }
      return survey;
    } finally {
      if (!deleteMayLand) {
        holds.remove(mark);
      }
    }
  }

  private Survey survey(ContentKey key, Set<FileHold> known) {
    Set<FileHold> ended = new HashSet<>();
    Set<HoldEntry> notes = new HashSet<>();
    boolean awaited = false;
    for (Iterator<Holds.Listed> rest = holds.of(key).iterator(); rest.hasNext(); ) {
      Holds.Listed listed = rest.next();
      if (listed.entry() instanceof HoldEntry.Adoption
          || listed.entry() instanceof HoldEntry.Unheld) {
        notes.add(listed.entry());
      }
      awaited |= listed.entry() instanceof HoldEntry.EventHold;
      if (listed.entry() instanceof FileHold hold) {
        if (!known.contains(hold)
            && (!listed.ended() || hold.version().filter(names::has).isPresent())) {
          return new Survey(Verdict.NEEDED, notes, Sets.union(ended, known));
        }
        if (ended.size() == AT_ONCE) {
          return new Survey(Verdict.UNDECIDED, notes, ended);
        }
        ended.add(hold);
      }
    }
    return new Survey(awaited ? Verdict.AWAITED : Verdict.UNNEEDED, notes, ended);
  }
}
