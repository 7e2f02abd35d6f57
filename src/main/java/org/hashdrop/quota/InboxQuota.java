package org.hashdrop.quota;

import java.time.Duration;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.names.NameIndex;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;

/** One inbox's quota. It decides when to recount the bucket, and builds the error message. */
final class InboxQuota {
  /** How often to recount, which picks up other nodes' files, unless counting is slow. */
  private static final Duration FRESH = Duration.ofSeconds(10);

  /** A count that takes longer is not repeated for each refusal. */
  private static final Duration QUICK = Duration.ofSeconds(1);

  /** Counting takes at most about a tenth of the time. */
  private static final int PAUSE_FACTOR = 10;

  private record Counted(long beganNanos, Duration took) {
    Duration age() {
      return Duration.ofNanos(System.nanoTime() - beganNanos);
    }

    boolean hasPaused() {
      return age().compareTo(took.multipliedBy(PAUSE_FACTOR)) > 0;
    }
  }

  final Ledger ledger;
  final String tag;
  private final Inbox inbox;
  private final Bucket bucket;
  private final NameIndex names;
  private final ReentrantLock counting = new ReentrantLock();
  private volatile @Nullable Counted counted;
  private volatile boolean freed;

  InboxQuota(Inbox inbox, long bytes, Bucket bucket, NameIndex names) {
    this.inbox = inbox;
    this.bucket = bucket;
    this.names = names;
    ledger = new Ledger(bytes);
    tag = Inboxes.tag(inbox);
  }

  void noteFreed() {
    freed = true;
  }

  /** Runs {@code attempt} on the ledger, and once more after a count if there is no room. */
  boolean fits(BooleanSupplier attempt) {
    long asked = System.nanoTime();
    Counted last = counted;
    if (last == null) {
      countUnless(any -> true);
    } else if (last.age().compareTo(FRESH) > 0 && last.hasPaused() && !counting.isLocked()) {
      countUnless(other -> !other.equals(last));
    }
    if (attempt.getAsBoolean()) {
      return true;
    }
    countUnless(
        latest ->
            latest.beganNanos() - asked >= 0
                || !(freed || latest.took().compareTo(QUICK) < 0 || latest.hasPaused()));
    return attempt.getAsBoolean();
  }

  private void countUnless(Predicate<Counted> goodEnough) {
    counting.lock();
    try {
      if (counted == null || !goodEnough.test(counted)) {
        long began = System.nanoTime();
        freed = false;
        ledger.recount(this::claims, () -> names.versionsUnder(inbox.prefix()));
        counted = new Counted(began, Duration.ofNanos(System.nanoTime() - began));
      }
    } finally {
      counting.unlock();
    }
  }

  private Stream<Claim> claims() {
    return Stream.concat(
            bucket.list(Workspace.Kind.TUS.prefix()), bucket.list(Workspace.Kind.CHUNKS.prefix()))
        .flatMap(object -> Claim.parse(object.key()).stream())
        .filter(claim -> claim.inboxTag().equals(tag));
  }

  ProblemException refusal() {
    return Problem.QUOTA_EXCEEDED.because(
        "The file does not fit: the inbox %s has a quota of %s, and its files and unfinished uploads take %s. Send a smaller file, have older files deleted, or ask for a larger quota."
            .formatted(inbox.id(), Sizes.describe(ledger.quota), Sizes.describe(ledger.used())));
  }
}
