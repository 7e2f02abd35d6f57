package org.hashdrop.queue;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.jspecify.annotations.Nullable;

/**
 * Admits transfers. Each needs a transfer slot (a "place" in this package). A long transfer or a
 * listing first needs a slot from a smaller pool too, so that some slots are always left for brief
 * requests.
 */
@Internal
public final class TransferQueue {
  /** What a request waits for. */
  public enum Kind {
    BRIEF,
    LONG,
    LISTING
  }

  /** No slow client is disconnected if a slot was freed within this time. */
  private static final Duration STUCK = Duration.ofSeconds(1);

  /** A longer gap between two calls of {@link #makeRoom} means that this process was stalled. */
  private static final Duration STALL = Duration.ofSeconds(1);

  private final FairLimit places;
  private final FairLimit longPlaces;
  private final FairLimit listingPlaces;
  private final Duration patience;
  private final Duration longestWait;
  private final long leastRate;
  private final Map<QueuedTransfer, Kind> running = new ConcurrentHashMap<>();
  private final AtomicInteger waiting = new AtomicInteger();
  private volatile long lastProgress = System.nanoTime();
  private volatile long lastCheck = System.nanoTime();
  private volatile long lastStall = System.nanoTime();
  private volatile boolean closing;

  /** How many of each kind may run concurrently. {@code all} includes the other two. */
  public record Places(int all, int longTransfers, int listings) {}

  /**
   * Creates a queue.
   *
   * @param patience how long a request waits while no slot is freed and no transfer moves a byte
   * @param longestWait how long a request waits while no slot is freed but transfers are moving
   *     bytes
   * @param leastRate the bytes per second below which a client is slow
   */
  public TransferQueue(Places counts, Duration patience, Duration longestWait, long leastRate) {
    this.places = new FairLimit(counts.all());
    this.longPlaces = new FairLimit(counts.longTransfers());
    this.listingPlaces = new FairLimit(counts.listings());
    this.patience = patience;
    this.longestWait = longestWait;
    this.leastRate = leastRate;
  }

  /** A meter for one transfer's client. */
  public ClientSpeed newSpeed() {
    return new ClientSpeed(leastRate);
  }

  public Set<QueuedTransfer> running() {
    return running.keySet();
  }

  public int waiting() {
    return waiting.get();
  }

  public void noteProgress() {
    lastProgress = System.nanoTime();
  }

  /** Waits for the slots that {@code kind} needs. The caller must {@link #leave}. */
  public void enter(QueuedTransfer transfer, Kind kind) {
    FairLimit scarce = scarcePlaces(kind);
    if (scarce != null) {
      take(scarce, transfer, kind);
    }
    try {
      take(places, transfer, Kind.BRIEF);
    } catch (ProblemException e) {
      giveBack(scarce, transfer);
      throw e;
    }
    running.put(transfer, kind);
  }

  /**
   * Reclassifies a brief request as a long transfer or a listing. It releases its slot if it must
   * wait.
   */
  public void become(QueuedTransfer transfer, Kind kind) {
    if (running.get(transfer) != Kind.BRIEF) {
      return;
    }
    if (requireNonNull(scarcePlaces(kind)).tryTake(transfer.party())) {
      running.put(transfer, kind);
    } else {
      leave(transfer);
      enter(transfer, kind);
    }
  }

  public void leave(QueuedTransfer transfer) {
    Kind kind = running.remove(transfer);
    if (kind != null) {
      giveBack(places, transfer);
      giveBack(scarcePlaces(kind), transfer);
    }
  }

  /** Refuses the requests that are waiting, and any later ones that would have to wait. */
  public void close() {
    closing = true;
  }

  public boolean isClosing() {
    return closing;
  }

  /** Fails once the service is stopping, for a source whose connections outlast their transfers. */
  public void requireOpen() {
    if (closing) {
      throw stopping();
    }
  }

  private static ProblemException stopping() {
    return Problem.NOT_READY.because("The service is stopping; try again.");
  }

  private @Nullable FairLimit scarcePlaces(Kind kind) {
    return switch (kind) {
      case BRIEF -> null;
      case LONG -> longPlaces;
      case LISTING -> listingPlaces;
    };
  }

  private static void giveBack(@Nullable FairLimit limit, QueuedTransfer transfer) {
    if (limit != null) {
      limit.giveBack(transfer.party());
    }
  }

  private void take(FairLimit limit, QueuedTransfer transfer, Kind kind) {
    if (limit.tryTake(transfer.party())) {
      return;
    }
    boolean mayWait = transfer.mayWait();
    waiting.incrementAndGet();
    try {
      if (!limit.take(transfer.party(), still -> mayWait && isWorthWaiting(still))) {
        throw refusal(kind, mayWait);
      }
    } finally {
      waiting.decrementAndGet();
    }
  }

  private boolean isWorthWaiting(Duration still) {
    return !closing
        && (still.compareTo(patience) < 0
            || (silence().compareTo(patience) < 0 && still.compareTo(longestWait) < 0));
  }

  private Duration silence() {
    return Duration.ofNanos(System.nanoTime() - lastProgress);
  }

  private ProblemException refusal(Kind kind, boolean hadRoomToWait) {
    if (closing) {
      return stopping();
    }
    String what = kind == Kind.LISTING ? "listings" : "transfers";
    return Problem.BUSY.because(
        hadRoomToWait
            ? "Too many "
                + what
                + " are running, and none has finished recently. Try again shortly; UPLOAD_HTTP_MAX_TRANSFERS sets the limit."
            : "Too many "
                + what
                + " are running, and too few connections are free to queue this request. Try again shortly; UPLOAD_HTTP_MAX_TRANSFERS and the heap set the limits.");
  }

  /**
   * Disconnects slow clients, but only one for each request that is stuck waiting. Call this
   * several times a second.
   */
  public void makeRoom() {
    running().forEach(QueuedTransfer::repeatCut);
    if (stalledRecently()) {
      return;
    }
    cutSlow(listingPlaces.stuck(STUCK), kind -> kind == Kind.LISTING);
    cutSlow(longPlaces.stuck(STUCK), kind -> kind == Kind.LONG);
    cutSlow(places.stuck(STUCK), kind -> true);
  }

  /** After a pause of the JVM or a shortage of CPU time, every client looks slow for a while. */
  private boolean stalledRecently() {
    long now = System.nanoTime();
    if (now - lastCheck > STALL.toNanos()) {
      lastStall = now;
    }
    lastCheck = now;
    return now - lastStall < ClientSpeed.WINDOW_NANOS;
  }

  private void cutSlow(int count, Predicate<Kind> holdsWhatIsWanted) {
    if (count == 0) {
      return;
    }
    Map<Boolean, List<QueuedTransfer>> byCut =
        running.entrySet().stream()
            .filter(entry -> holdsWhatIsWanted.test(entry.getValue()))
            .map(Map.Entry::getKey)
            .collect(Collectors.partitioningBy(QueuedTransfer::wasCut));
    // Aborted transfers keep their slots while they clean up.
    int missing = Math.max(0, count - requireNonNull(byCut.get(true)).size());
    requireNonNull(byCut.get(false)).stream()
        .filter(QueuedTransfer::isSlow)
        .limit(missing)
        .forEach(QueuedTransfer::cutOff);
  }
}
