package org.hashdrop.http.server;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.jspecify.annotations.Nullable;

/**
 * Admits transfers. Each takes a place, and a long one or a listing takes a scarcer place first, so
 * that some are always left for requests that end in a moment.
 */
final class TransferQueue {
  /** What a request waits for. */
  enum Kind {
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
  private final BooleanSupplier connectionsAreScarce;
  private final Map<Transfer, Kind> running = new ConcurrentHashMap<>();
  private final AtomicInteger waiting = new AtomicInteger();
  private volatile long lastProgress = System.nanoTime();
  private volatile boolean closing;

  /**
   * @param patience how long a queue may stand still while no transfer moves a byte
   * @param longestWait how long it may stand still while they do
   */
  TransferQueue(
      Capacity capacity,
      Duration patience,
      Duration longestWait,
      BooleanSupplier connectionsAreScarce) {
    this.places = new FairLimit(capacity.transfers());
    this.longPlaces = new FairLimit(capacity.longTransfers());
    this.listingPlaces = new FairLimit(capacity.listings());
    this.patience = patience;
    this.longestWait = longestWait;
    this.connectionsAreScarce = connectionsAreScarce;
  }

  Set<Transfer> running() {
    return running.keySet();
  }

  int waiting() {
    return waiting.get();
  }

  void noteProgress() {
    lastProgress = System.nanoTime();
  }

  /** Waits for the places that {@code kind} needs. The caller must {@link #leave}. */
  void enter(Transfer transfer, Kind kind) {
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
  void become(Transfer transfer, Kind kind) {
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

  void leave(Transfer transfer) {
    Kind kind = running.remove(transfer);
    if (kind != null) {
      giveBack(places, transfer);
      giveBack(scarcePlaces(kind), transfer);
    }
  }

  /** Sends away those who wait, and those who would have to. */
  void close() {
    closing = true;
  }

  private @Nullable FairLimit scarcePlaces(Kind kind) {
    return switch (kind) {
      case BRIEF -> null;
      case LONG -> longPlaces;
      case LISTING -> listingPlaces;
    };
  }

  private static void giveBack(@Nullable FairLimit limit, Transfer transfer) {
    if (limit != null) {
      limit.giveBack(transfer.party());
    }
  }

  private void take(FairLimit limit, Transfer transfer, Kind kind) {
    if (limit.tryTake(transfer.party())) {
      return;
    }
    // Waiting holds a connection, and the last of those are for probes and brief requests.
    boolean mayWait = !connectionsAreScarce.getAsBoolean();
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
      return Problem.NOT_READY.because("The service is stopping; try again.");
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
  void makeRoom() {
    // A stream's reader misses a cut that comes just before it begins to wait.
    running().stream().filter(Transfer::isCutReader).forEach(Transfer::cutInput);
    cutSlow(listingPlaces.stuck(STUCK), kind -> kind == Kind.LISTING);
    cutSlow(longPlaces.stuck(STUCK), kind -> kind == Kind.LONG);
    cutSlow(places.stuck(STUCK), kind -> true);
  }

  private void cutSlow(int count, Predicate<Kind> holdsWhatIsWanted) {
    if (count == 0) {
      return;
    }
    Map<Boolean, List<Transfer>> byCut =
        running.entrySet().stream()
            .filter(entry -> holdsWhatIsWanted.test(entry.getValue()))
            .map(Map.Entry::getKey)
            .collect(Collectors.partitioningBy(Transfer::wasCut));
    // Those that were cut keep their places while they clean up.
    int missing = Math.max(0, count - requireNonNull(byCut.get(true)).size());
    requireNonNull(byCut.get(false)).stream()
        .filter(Transfer::isSlow)
        .limit(missing)
        .forEach(Transfer::cutOff);
  }
}
