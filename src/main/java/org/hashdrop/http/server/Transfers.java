package org.hashdrop.http.server;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.hashdrop.content.Problem;
import org.hashdrop.memory.BufferBudget;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.util.unit.DataSize;

/** All running transfers: how many there may be, how fast they go, and who makes room for whom. */
final class Transfers implements AutoCloseable {
  /** How long a client that has been answered may go on sending. */
  private static final Duration LINGER = Duration.ofSeconds(30);

  private final HttpSettings settings;
  private final BufferBudget budget;
  private final Duration patience;
  private final Semaphore places;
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
      Duration patience,
      BufferBudget budget,
      Supplier<SocketAccessProtocol> sockets,
      MeterRegistry meters) {
    this.settings = settings;
    this.patience = patience;
    this.budget = budget;
    this.sockets = sockets;
    places = new Semaphore(settings.transferLimit(), true);
    DataSize bandwidth = settings.bandwidth();
    inbound = bandwidth == null ? null : new Throttle(bandwidth.toBytes());
    outbound = bandwidth == null ? null : new Throttle(bandwidth.toBytes());
    bytesIn = meters.counter("hashdrop.http.bytes", "direction", "in");
    bytesOut = meters.counter("hashdrop.http.bytes", "direction", "out");
    Gauge.builder("hashdrop.transfers", running::size)
        .description("Uploads and downloads running")
        .register(meters);
    watchdog.scheduleWithFixedDelay(this::makeRoom, 250, 250, TimeUnit.MILLISECONDS);
  }

  /** Waits briefly for a place. The caller must {@link #leave} it. */
  void enter(Transfer transfer) throws InterruptedException {
    if (!places.tryAcquire(patience.toMillis(), TimeUnit.MILLISECONDS)) {
      throw Problem.BUSY.because(
          "Too many transfers are running. Try again shortly; UPLOAD_HTTP_MAX_TRANSFERS sets the limit.");
    }
    running.add(transfer);
  }

  void leave(Transfer transfer) {
    running.remove(transfer);
    places.release();
  }

  /** Cuts off slow clients, but only while they hold what someone else waits for. */
  private void makeRoom() {
    boolean placesWanted = places.hasQueuedThreads();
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

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to do if the socket has gone.
  void dropLater(String connectionId) {
    watchdog.schedule(() -> sockets().drop(connectionId), LINGER.toSeconds(), TimeUnit.SECONDS);
  }

  SocketAccessProtocol sockets() {
    return sockets.get();
  }

  @Override
  public void close() {
    watchdog.shutdownNow();
  }
}
