package org.hashdrop.holds;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.time.Instant;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Contents;
import org.hashdrop.store.StoreProbe;
import org.hashdrop.store.StoreSettings;
import org.hashdrop.store.client.StoreClock;
import org.hashdrop.time.Ticker;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.stereotype.Component;

/**
 * Knows whether this bucket has holds. Once any node has turned collection on, every node must
 * write them, whatever its own settings.
 */
@Internal
@Component
public final class HoldsInForce implements SmartInitializingSingleton, AutoCloseable {
  /** An empty object. Its date says since when. */
  public static final String RECORD = "retention/holds-in-force";

  private static final Logger log = LoggerFactory.getLogger(HoldsInForce.class);

  private final Bucket bucket;
  private final KeepRules rules;
  private final StoreProbe probe;
  private final long noticeNanos;
  private final boolean onlyNode;
  private final @Nullable Ticker poll;
  private volatile boolean inForce;
  private volatile @Nullable Long askedNanos;

  HoldsInForce(
      Bucket bucket, KeepRules rules, HoldTiming timing, StoreSettings store, StoreProbe probe) {
    this.bucket = bucket;
    this.rules = rules;
    this.probe = probe;
    noticeNanos = timing.notice().toNanos();
    onlyNode = store.isEmbedded();
    // In the background, so that a bucket without holds costs an upload no request.
    poll =
        onlyNode
            ? null
            : new Ticker(
                "holds-in-force", Duration.ofMillis(timing.pollMillis()), this::askQuietly);
  }

  /** A store that was silent a moment ago would only hold up the start once more. */
  @Override
  public void afterSingletonsInstantiated() {
    if (probe.hasEverAnswered()) {
      askQuietly();
    }
  }

  private void askQuietly() {
    try {
      ask();
    } catch (ProblemException e) {
      log.debug("The next upload will ask whether holds are in force.", e);
    }
  }

  private void ask() {
    long now = System.nanoTime();
    if (!inForce && bucket.head(RECORD).isPresent()) {
      inForce = true;
    }
    askedNanos = now;
  }

  /** Asks the bucket only if the last answer is too old, as after an outage. */
  public boolean isOn() {
    Long asked = askedNanos;
    if (!inForce && (asked == null || (!onlyNode && System.nanoTime() - asked > noticeNanos))) {
      ask();
    }
    return inForce;
  }

  /** For whoever is about to write. A node that collects puts holds in force first. */
  public boolean turnOnIfSet() {
    if (!isOn() && rules.collects()) {
      turnOn();
    }
    return inForce;
  }

  public void turnOn() {
    if (bucket.head(RECORD).isEmpty()) {
      bucket.touch(RECORD);
    }
    inForce = true;
  }

  /** Content that was written with a hold shows it sooner than the next poll would. */
  public void noteFound(Contents.Content content) {
    if (content.held()) {
      inForce = true;
    }
  }

  /** Returns once every node that can still acknowledge a file knows. */
  public void awaitNotice(StoreClock clock, Runnable beforeWaiting) {
    turnOn();
    Instant known =
        bucket.page(RECORD, "", 1).get(0).modified().plusSeconds(1).plusNanos(noticeNanos);
    if (!onlyNode && known.isAfter(clock.now())) {
      beforeWaiting.run();
      Uninterruptibles.sleepUninterruptibly(Duration.between(clock.now(), known));
    }
  }

  @Override
  public void close() {
    if (poll != null) {
      poll.close();
    }
  }
}
