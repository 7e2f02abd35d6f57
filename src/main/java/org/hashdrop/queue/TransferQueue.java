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
 * Admits transfers. Each takes a place, and a long one or a listing takes a scarcer place first, so
 * that some are always left for requests that end in a moment.
 */
@Internal
public final class TransferQueue {
  /** What a request waits for. */
  public enum Kind {
    BRIEF,
    LONG,
    LISTING
  }

  /** A queue that has moved within this time needs no client cut off. */
  private static final Duration STUCK = Duration.ofSeconds(1);

  private final FairLimit places;
  private final FairLimit longPlaces;
  private final FairLimit listingPlaces;
  private final Duration patience;
  private final Duration longestWait;
  private final long leastRate;
  private final Map<QueuedTransfer, Kind> running = new ConcurrentHashMap<>();
  private final AtomicInteger waiting = new AtomicInteger();
  private volatile long lastProgress = System.nanoTime();
  private volatile boolean closing;

  /** How many of each kind may run at once. {@code all} includes the other two. */
  public record Places(int all, int longTransfers, int listings) {}

  /**
   * @param patience how long a queue may stand still while no transfer moves a byte
   * @param longestWait how long it may stand still while they do
   * @param leastRate the bytes a second under which a client is slow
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

  /** Waits for the places that {@code kind} needs. The caller must {@link #leave}. */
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

  /** For a brief request that turns out not to be. It does not keep its place while it waits. */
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

  /** Sends away those who wait, and those who would have to. */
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
                + " are running, and none is ending. Try again shortly; UPLOAD_HTTP_MAX_TRANSFERS sets the limit."
            : "Too many "
                + what
                + " are running, and no connection is left to wait on. Try again shortly; UPLOAD_HTTP_MAX_TRANSFERS and the heap set the limits.");
  }

  /** Cuts off slow clients, but only as many as are stuck behind them. */
  public void makeRoom() {
    running().forEach(QueuedTransfer::repeatCut);
    cutSlow(listingPlaces.stuck(STUCK), kind -> kind == Kind.LISTING);
    cutSlow(longPlaces.stuck(STUCK), kind -> kind == Kind.LONG);
    cutSlow(places.stuck(STUCK), kind -> true);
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
    // Those that were cut keep their places while they clean up.
    int missing = Math.max(0, count - requireNonNull(byCut.get(true)).size());
    requireNonNull(byCut.get(false)).stream()
        .filter(QueuedTransfer::isSlow)
        .limit(missing)
        .forEach(QueuedTransfer::cutOff);
  }
}
