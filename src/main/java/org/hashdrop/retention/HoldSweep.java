package org.hashdrop.retention;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.hashdrop.activity.Activity;
import org.hashdrop.activity.Actor;
import org.hashdrop.activity.Occurrence;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.events.WaitingEvents;
import org.hashdrop.holds.FileHold;
import org.hashdrop.holds.HoldEntry;
import org.hashdrop.holds.Holds;
import org.hashdrop.holds.KeepRules;
import org.hashdrop.names.NameIndex;
import org.hashdrop.quota.Quotas;
import org.hashdrop.settings.SweepSettings;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Contents;
import org.hashdrop.store.StoreThreads;
import org.hashdrop.store.client.StoreClock;
import org.hashdrop.trail.Action;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * The step of routes/sweep.yaml that removes expired files, and cleans up after crashes. It lists
 * all holds, and sends further requests only for those that are expired, ended or new.
 */
@Internal
@Component("sweepHolds")
public final class HoldSweep implements Processor {
  private static final Logger log = LoggerFactory.getLogger(HoldSweep.class);
  private static final String CHECKED = "retention/checked";
  private static final int BATCH = 256;

  /**
   * Every hold written before this time has been verified: its version exists, or its content does
   * if it has no name.
   */
  record Checked(Instant until) {}

  private final Bucket bucket;
  private final Holds holds;
  private final KeepRules rules;
  private final NameIndex names;
  private final Contents contents;
  private final WaitingEvents events;
  private final Collector collector;
  private final Quotas quotas;
  private final Activity activity;
  private final StoreThreads threads;
  private final StoreClock clock;
  private final Duration age;

  HoldSweep(
      Bucket bucket,
      Holds holds,
      KeepRules rules,
      NameIndex names,
      Contents contents,
      WaitingEvents events,
      Collector collector,
      Quotas quotas,
      Activity activity,
      StoreThreads threads,
      StoreClock clock,
      SweepSettings settings) {
    this.bucket = bucket;
    this.holds = holds;
    this.rules = rules;
    this.names = names;
    this.contents = contents;
    this.events = events;
    this.collector = collector;
    this.quotas = quotas;
    this.activity = activity;
    this.threads = threads;
    this.clock = clock;
    // Stores round their dates down to a second.
    this.age = settings.age().plusSeconds(1);
  }

  @Override
  public void process(Exchange exchange) {
    if (rules.collects()) {
      run();
    }
  }

  /** False if something had to be left for the next sweep. */
  public boolean run() {
    Run run = new Run();
    PeekingIterator<Holds.Listed> all = Iterators.peekingIterator(holds.all().iterator());
    Iterator<Holds.Listed> work =
        Iterators.filter(all, listed -> run.needsWork(listed) || isLastOfItsKey(listed, all));
    Iterators.partition(work, BATCH).forEachRemaining(run::settle);
    if (run.complete.get() && run.metNewHolds) {
      bucket.putRecord(CHECKED, new Checked(run.abandonedBefore));
    }
    return run.complete.get();
  }

  /**
   * True for an adoption entry with no holds after it. That happens if the content's holds ended
   * while apply-keep was still running.
   */
  private static boolean isLastOfItsKey(Holds.Listed listed, PeekingIterator<Holds.Listed> rest) {
    return listed.entry() instanceof HoldEntry.Adoption
        && !(rest.hasNext()
            && requireNonNull(rest.peek()).entry().key().equals(listed.entry().key()));
  }

  /**
   * The time up to which holds are verified. Later holds may belong to uploads that are still
   * running, or that crashed.
   */
  public Instant checkedUntil() {
    try {
      return bucket.readRecord(CHECKED, Checked.class).map(Checked::until).orElse(Instant.EPOCH);
    } catch (ProblemException e) {
      if (e.problem() != Problem.DAMAGED) {
        throw e;
      }
      return Instant.EPOCH;
    }
  }

  private final class Run {
    final Instant checkedUntil = checkedUntil();
    final Instant now = clock.reachedByBoth();
    final Instant abandonedBefore = now.minus(age);
    final AtomicBoolean complete = new AtomicBoolean(true);
    boolean metNewHolds;

    boolean needsWork(Holds.Listed listed) {
      if (listed.entry() instanceof FileHold hold) {
        metNewHolds |= isUnchecked(listed);
        return listed.ended() || isUnchecked(listed) || isDue(hold);
      }
      return listed.entry() instanceof HoldEntry.Mark mark
          ? holds.hasRunOut(mark)
          : listed.entry() instanceof HoldEntry.EventHold
              && listed.written().isBefore(abandonedBefore);
    }

    private boolean isUnchecked(Holds.Listed listed) {
      return !listed.written().isBefore(checkedUntil) && listed.written().isBefore(abandonedBefore);
    }

    private boolean isDue(FileHold hold) {
      return !hold.until().isAfter(now) && !rules.end(hold).isAfter(now);
    }

    void settle(List<Holds.Listed> batch) {
      Map<ContentKey, Queue<FileHold>> ended = new ConcurrentHashMap<>();
      Set<String> reported = ConcurrentHashMap.newKeySet();
      // Shuffle, so that nodes that sweep concurrently share the work.
      List<Holds.Listed> shuffled = new ArrayList<>(batch);
      Collections.shuffle(shuffled);
      threads.forEach(
          shuffled,
          listed ->
              attempt(
                  listed.entry().key(),
                  () -> {
                    if (settle(listed, reported)) {
                      Queue<FileHold> ofKey =
                          ended.computeIfAbsent(
                              listed.entry().key(), key -> new ConcurrentLinkedQueue<>());
                      listed.file().ifPresent(ofKey::add);
                    }
                  }));
      threads.forEach(
          List.copyOf(ended.entrySet()),
          ofKey ->
              attempt(ofKey.getKey(), () -> collector.collect(ofKey.getKey(), ofKey.getValue())));
    }

    /** Handles one entry, and returns true if its content may now be unneeded. */
    private boolean settle(Holds.Listed listed, Set<String> reported) {
      if (listed.entry() instanceof FileHold hold) {
        return listed.ended() ? finishEnding(hold, reported) : endIfOver(hold, reported);
      }
      if (listed.entry() instanceof HoldEntry.Adoption) {
        return true;
      }
      if (!(listed.entry() instanceof HoldEntry.EventHold event && events.isWaiting(event))) {
        holds.remove(listed.entry());
      }
      return false;
    }

    /**
     * Handles a hold that has an end note. If its version still exists, the deletion was
     * interrupted before it deleted anything, so the file is kept unless it has expired.
     */
    private boolean finishEnding(FileHold hold, Set<String> reported) {
      if (hold.version().filter(names::has).isEmpty()) {
        return true;
      }
      if (isDue(hold)) {
        expire(hold, reported);
      }
      return isDue(hold);
    }

    private boolean endIfOver(FileHold hold, Set<String> reported) {
      if (isDue(hold)) {
        // Another node may already have expired this file.
        if (!holds.stands(hold)) {
          return false;
        }
        expire(hold, reported);
      } else if (hold.version()
          .map(names::has)
          .orElseGet(() -> contents.find(hold.key()).isPresent())) {
        return false;
      }
      holds.end(hold);
      return true;
    }

    /**
     * Removes the version and reports the expiry. The hold's end note is written afterwards, so
     * after a crash in between, the expiry is reported again rather than lost.
     */
    private void expire(FileHold hold, Set<String> reported) {
      hold.version().ifPresent(names::remove);
      Optional.ofNullable(hold.name()).ifPresent(quotas::noteFreed);
      if (reported.add(hold.fileId())) {
        activity.recordAndWait(
            new Occurrence(Action.EXPIRED, Actor.SERVICE)
                .id(hold.fileId())
                .name(hold.name() == null ? null : hold.name().text())
                .key(hold.key().toString())
                .size(hold.size())
                .detail("It was stored at " + hold.stored().truncatedTo(ChronoUnit.SECONDS) + "."));
      }
    }

    /** One file that cannot be removed must not block the others. An outage aborts the sweep. */
    private void attempt(ContentKey key, Runnable work) {
      try {
        work.run();
      } catch (ProblemException e) {
        complete.set(false);
        log.warn("{} stays until the next sweep. {}", key, e.forLog());
        bucket.requireAnswer();
      }
    }
  }
}
