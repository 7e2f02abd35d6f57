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
 * Knows whether this bucket uses holds. Once any node has turned garbage collection on, every node
 * must write holds, whatever its own settings.
 */
@Internal
@Component
public final class HoldsInForce implements SmartInitializingSingleton, AutoCloseable {
  /** An empty object. Its modification time says when holds were turned on. */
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
    // Poll in the background, so that uploads to a bucket without holds need no extra request.
    poll =
        onlyNode
            ? null
            : new Ticker(
                "holds-in-force", Duration.ofMillis(timing.pollMillis()), this::askQuietly);
  }

  /** Skips the request if the store has not responded yet, since it would only delay startup. */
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

  /**
   * Call this before writing. It turns holds on if this node has garbage collection on, and returns
   * whether they are on.
   */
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

  /** Content that was written with a hold proves that holds are on, before the next poll does. */
  public void noteFound(Contents.Content content) {
    if (content.held()) {
      inForce = true;
    }
  }

  /** Turns holds on, and waits until every node that can still acknowledge a file knows it. */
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
