package org.hashdrop.drop.find;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.hashdrop.content.Internal;

/**
 * When to look at what. A few waiting files are looked at one by one, which spares a large tree its
 * listing. For more than that, the next listing is brought forward. Times are from nanoTime.
 */
@Internal
public final class ScanSchedule {
  private static final int MOST_PATHS = 1000;

  /** An idle folder is listed for at most one part in this many of the time. */
  private static final int LOCAL_SHARE = 50;

  /** A server gives no hints of change, and most of its listing's time is spent waiting. */
  private static final int REMOTE_SHARE = 5;

  /** The share while many files wait and none can go. */
  private static final int WAITING_SHARE = 4;

  @GuardedBy("this")
  private final Map<String, Long> paths = new LinkedHashMap<>();

  private final Duration poll;
  private final int idleShare;

  @GuardedBy("this")
  private long lastCost;

  @GuardedBy("this")
  private long routine = System.nanoTime();

  @GuardedBy("this")
  private long notBefore = routine;

  @GuardedBy("this")
  private OptionalLong wanted = OptionalLong.empty();

  public ScanSchedule(Duration poll, boolean local) {
    idleShare = local ? LOCAL_SHARE : REMOTE_SHARE;
    this.poll = poll;
  }

  public synchronized void lookAt(String path, long time) {
    if (paths.size() < MOST_PATHS || paths.containsKey(path)) {
      paths.put(path, time);
    } else {
      listAt(time);
    }
  }

  public synchronized void listAt(long time) {
    if (wanted.isEmpty() || time - wanted.getAsLong() < 0) {
      wanted = OptionalLong.of(time);
    }
  }

  synchronized List<String> takeDuePaths() {
    long now = System.nanoTime();
    List<String> due =
        paths.entrySet().stream()
            .filter(path -> now - path.getValue() >= 0)
            .map(Map.Entry::getKey)
            .toList();
    due.forEach(paths::remove);
    return due;
  }

  /** {@code canTake} is false in an outage, when waiting files are no reason to hurry. */
  public synchronized boolean isListingDue(boolean canTake) {
    long now = System.nanoTime();
    return now - routine >= 0
        || (canTake && wanted.isPresent() && now - wanted.getAsLong() >= 0 && now - notBefore >= 0);
  }

  /** A listing finds all waiting files again. */
  synchronized void listingBegins() {
    paths.clear();
    wanted = OptionalLong.empty();
  }

  public synchronized void listingEnded(long took, boolean tookFiles) {
    // One slow listing may be a login or a hiccup, which is no reason for a long rest.
    long cost = Math.min(took, lastCost);
    lastCost = took;
    long now = System.nanoTime();
    routine = now + Math.max(poll.toNanos(), cost * idleShare);
    notBefore = tookFiles ? now : now + cost * WAITING_SHARE;
    if (tookFiles) {
      listAt(now + cost * WAITING_SHARE);
    }
  }

  public synchronized void listingFailed(Duration pause) {
    routine = System.nanoTime() + pause.toNanos();
    notBefore = routine;
  }
}
