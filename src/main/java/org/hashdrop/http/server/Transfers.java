package org.hashdrop.http.server;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.hashdrop.memory.BufferBudget;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.util.unit.DataSize;

/** All running transfers: how many there may be, how fast they go, and who makes room for whom. */
final class Transfers implements AutoCloseable {
  private final HttpSettings settings;
  private final BufferBudget budget;
  private final Duration patience;
  private final Places places;
  private final Places listingPlaces;
  private final Set<Transfer> listing = ConcurrentHashMap.newKeySet();
  private final Set<Transfer> running = ConcurrentHashMap.newKeySet();
  private final Supplier<SocketAccessProtocol> sockets;
  private final Counter bytesIn;
  private final Counter bytesOut;
  private final @Nullable Throttle inbound;
  private final @Nullable Throttle outbound;
  private final ScheduledExecutorService watchdog =
      Executors.newSingleThreadScheduledExecutor(
          new CustomizableThreadFactory("transfer-watchdog-"));

  @SuppressWarnings("FutureReturnValueIgnored") // The watchdog runs until close().
  Transfers(
      HttpSettings settings,
      Capacity capacity,
      ConnectionValve connections,
      Duration patience,
      BufferBudget budget,
      Supplier<SocketAccessProtocol> sockets,
      MeterRegistry meters) {
    this.settings = settings;
    this.patience = patience;
    this.budget = budget;
    this.sockets = sockets;
    places = new Places(capacity.transfers(), "transfers");
    listingPlaces = new Places(capacity.listings(), "listings");
    DataSize bandwidth = settings.bandwidth();
    inbound = bandwidth == null ? null : new Throttle(bandwidth.toBytes());
    outbound = bandwidth == null ? null : new Throttle(bandwidth.toBytes());
    bytesIn = meters.counter("hashdrop.http.bytes", "direction", "in");
    bytesOut = meters.counter("hashdrop.http.bytes", "direction", "out");
    Gauge.builder("hashdrop.transfers", running::size)
        .description("Uploads and downloads running")
        .register(meters);
    watchdog.scheduleWithFixedDelay(this::makeRoom, 250, 250, TimeUnit.MILLISECONDS);
    watchdog.scheduleWithFixedDelay(
        connections::closeIdleIfCrowded, 250, 250, TimeUnit.MILLISECONDS);
  }

  /** Waits briefly for a place. The caller must {@link #leave} it. */
  void enter(Transfer transfer) {
    places.take(patience());
    running.add(transfer);
  }

  void enterListing(Transfer transfer) {
    listingPlaces.take(patience());
    listing.add(transfer);
  }

  /** Waiting holds a connection, so nobody waits once those are scarce. */
  private Duration patience() {
    return sockets().isCrowded() ? Duration.ZERO : patience;
  }

  void leave(Transfer transfer) {
    if (listing.remove(transfer)) {
      listingPlaces.giveBack();
    }
    running.remove(transfer);
    places.giveBack();
  }

  /** Cuts off slow clients, but only while they hold what someone else waits for. */
  private void makeRoom() {
    if (listingPlaces.wereWanted()) {
      listing.stream().filter(Transfer::isSlow).forEach(Transfer::drop);
    }
    boolean placesWanted = places.wereWanted();
    if (!placesWanted && !budget.isContended()) {
      return;
    }
    for (Transfer transfer : running) {
      if (transfer.isSlow()) {
        if (transfer.isReading()) {
          transfer.cutInput();
        } else if (placesWanted) {
          transfer.drop();
        }
      }
    }
  }

  /** Gives running transfers the grace time to end, then cuts them so that they clean up. */
  void finishAll() throws InterruptedException {
    if (!awaitNone(settings.shutdownGrace())) {
      running.forEach(Transfer::drop);
      awaitNone(Duration.ofSeconds(3));
    }
  }

  private boolean awaitNone(Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    while (!running.isEmpty() && System.nanoTime() < deadline) {
      Thread.sleep(20);
    }
    return running.isEmpty();
  }

  boolean isSlow(long bytes, long nanos) {
    return bytes < settings.minRate().toBytes() * (nanos / 1e9);
  }

  void received(int bytes) {
    bytesIn.increment(bytes);
    if (inbound != null) {
      inbound.pass(bytes);
    }
  }

  void sending(int bytes) {
    bytesOut.increment(bytes);
    if (outbound != null) {
      outbound.pass(bytes);
    }
  }

  SocketAccessProtocol sockets() {
    return sockets.get();
  }

  @Override
  public void close() {
    watchdog.shutdownNow();
  }
}
