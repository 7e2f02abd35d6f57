package org.hashdrop.drop.find;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.hashdrop.content.Internal;

/**
 * Decides when to list the folder and when to check single paths. A few waiting files are checked
 * one by one, which avoids listing a large tree. If there are more, the next listing is brought
 * forward. Times are from nanoTime.
 */
@Internal
public final class ScanSchedule {
  private static final int MOST_PATHS = 1000;

  /** The pause between listings of an idle local folder, as a multiple of a listing's duration. */
  private static final int LOCAL_SHARE = 50;

  /**
   * The multiple for a remote folder. It is lower because a server sends no change notifications,
   * and most of a remote listing's time is spent waiting.
   */
  private static final int REMOTE_SHARE = 5;

  /** The multiple while many files are waiting and none can start. */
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

  /**
   * True if a listing is due. {@code canTake} is false during a store outage, when waiting files do
   * not bring the listing forward.
   */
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
    // One slow listing may be due to a login or a brief delay, so it must not cause a long pause.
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
