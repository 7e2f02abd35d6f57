package org.hashdrop.retention;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.hashdrop.events.WaitingEvents;
import org.hashdrop.holds.FileHold;
import org.hashdrop.holds.HoldEntry;
import org.hashdrop.holds.Holds;
import org.hashdrop.holds.HoldsInForce;
import org.hashdrop.holds.KeepRules;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.store.Contents;
import org.hashdrop.store.StoreThreads;
import org.hashdrop.store.client.StoreClock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Applies the current retention settings to files that have a later expiry time, or that have none
 * because they were stored before holds were turned on. All holds are written before any content is
 * adopted (made eligible for garbage collection), so it is safe to interrupt and rerun.
 */
@Internal
@Component
public final class OlderFiles {
  private static final Logger log = LoggerFactory.getLogger(OlderFiles.class);

  /** A version that is newer than its content by more than this came from a later upload. */
  private static final Duration ONE_COMMIT = Duration.ofHours(1);

  /**
   * A file that gets an earlier expiry time than it has now.
   *
   * @param name null for an upload without a name, and for content that no name points to
   * @param due true if the new expiry time has passed
   */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  public record Ending(
      @Nullable String name, String key, long size, Instant stored, Instant expires, boolean due) {}

  private final NameIndex names;
  private final Contents contents;
  private final Holds holds;
  private final HoldsInForce inForce;
  private final KeepRules rules;
  private final WaitingEvents events;
  private final CollectionSetup setup;
  private final StoreThreads threads;
  private final StoreClock clock;

  OlderFiles(
      NameIndex names,
      Contents contents,
      Holds holds,
      HoldsInForce inForce,
      KeepRules rules,
      WaitingEvents events,
      CollectionSetup setup,
      StoreThreads threads,
      StoreClock clock) {
    this.names = names;
    this.contents = contents;
    this.holds = holds;
    this.inForce = inForce;
    this.rules = rules;
    this.events = events;
    this.setup = setup;
    this.threads = threads;
    this.clock = clock;
  }

  /** Writes nothing unless {@code apply}. Both callbacks run on several threads. */
  public void run(boolean apply, Consumer<Ending> endings, Runnable progress) {
    SetupException.require(
        rules.collects(),
        "There is nothing to apply. Run this command with the same retention settings as the service: UPLOAD_KEEP, an inbox's keep setting or UPLOAD_COLLECT=true.");
    if (apply) {
      setup.tryOnce();
      inForce.awaitNotice(
          clock,
          () -> log.info("Waiting until every running node knows that garbage collection is on."));
    }
    Pass pass = new Pass(apply, endings);
    threads.forAll(
        names.allVersions(),
        version -> {
          pass.judge(version);
          progress.run();
        });
    if (apply) {
      events.forEachHold(holds::add);
    }
    long[] named = pass.namedBeforeHolds.build().sorted().toArray();
    threads.forAll(
        contents.list("", Integer.MAX_VALUE),
        listed -> {
          contents
              .find(listed.key())
              .ifPresent(
                  content ->
                      pass.judge(
                          content,
                          Arrays.binarySearch(named, pass.fingerprint(content.key())) >= 0));
          progress.run();
        });
  }

  private final class Pass {
    /**
     * An 8-byte fingerprint of the content key of each version that was uploaded together with its
     * content. The bucket has no index from content to these names.
     */
    final LongStream.Builder namedBeforeHolds = LongStream.builder();

    private final HashFunction hash =
        Hashing.sipHash24(
            ThreadLocalRandom.current().nextLong(), ThreadLocalRandom.current().nextLong());
    private final boolean apply;
    private final Consumer<Ending> endings;

    Pass(boolean apply, Consumer<Ending> endings) {
      this.apply = apply;
      this.endings = endings;
    }

    long fingerprint(ContentKey key) {
      return hash.hashUnencodedChars(key.toString()).asLong();
    }

    void judge(Version version) {
      List<Holds.Listed> own = holds.of(version);
      if (own.isEmpty()) {
        give(rules.holdFor(version));
      }
      own.forEach(listed -> listed.standing().ifPresent(this::shorten));
      boolean isOlder =
          own.isEmpty()
              || own.stream()
                  .flatMap(listed -> listed.file().stream())
                  .anyMatch(FileHold::isGivenLater);
      if (isOlder
          && contents
              .find(version.key())
              .filter(content -> version.modified().isBefore(content.modified().plus(ONE_COMMIT)))
              .isPresent()) {
        synchronized (namedBeforeHolds) {
          namedBeforeHolds.add(fingerprint(version.key()));
        }
      }
    }

    /**
     * Content that did not arrive with a name was uploaded without one, or written by another tool.
     */
    void judge(Contents.Content content, boolean named) {
      boolean hasOwnHold = false;
      for (Iterator<Holds.Listed> nameless = holds.ofNamelessUploads(content.key()).iterator();
          nameless.hasNext(); ) {
        Holds.Listed listed = nameless.next();
        listed.standing().ifPresent(this::shorten);
        hasOwnHold |= listed.file().filter(FileHold::isGivenLater).isPresent();
      }
      boolean collectable = holds.mayCollect(content);
      if (!named && !hasOwnHold && (!collectable || holds.someOf(content.key(), 1).isEmpty())) {
        give(rules.holdFor(content));
      }
      if (apply && !collectable) {
        holds.add(new HoldEntry.Adoption(content.key()));
      }
    }

    private void give(FileHold hold) {
      if (apply) {
        holds.add(hold);
      }
      if (!hold.until().equals(Instant.MAX)) {
        endings.accept(
            new Ending(
                hold.name() == null ? null : hold.name().text(),
                hold.key().toString(),
                hold.size(),
                hold.stored(),
                hold.until(),
                !hold.until().isAfter(clock.reachedByBoth())));
      }
    }

    private void shorten(FileHold hold) {
      Instant today = rules.endToday(hold);
      if (today.isBefore(hold.until())) {
        give(hold.endingAt(today));
        if (apply) {
          // A collector that is listing right now could otherwise miss both the old and new hold.
          holds.awaitCollectors(hold.key());
          holds.remove(hold);
        }
      }
    }
  }
}
