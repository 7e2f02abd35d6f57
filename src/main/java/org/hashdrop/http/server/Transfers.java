package org.hashdrop.http.server;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import org.hashdrop.queue.QueuedTransfer;
import org.hashdrop.queue.TransferQueue;
import org.hashdrop.time.Ticker;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;

/** All running transfers: their queue, their bandwidth and their end at shutdown. */
final class Transfers implements AutoCloseable {
  private final HttpSettings settings;
  private final TransferQueue queue;
  private final ServletContainer server;
  private final HeldBodies heldBodies;
  private final FinishPacer finishes = new FinishPacer();
  private final Counter bytesIn;
  private final Counter bytesOut;
  private final @Nullable Throttle inbound;
  private final @Nullable Throttle outbound;
  private final Ticker watchdog;

  Transfers(
      HttpSettings settings,
      Capacity capacity,
      TransferQueue queue,
      ServletContainer server,
      Duration patience,
      MeterRegistry meters) {
    this.settings = settings;
    this.queue = queue;
    this.server = server;
    heldBodies = new HeldBodies(patience);
    DataSize bandwidth = settings.bandwidth();
    inbound = bandwidth == null ? null : new Throttle(bandwidth.toBytes());
    outbound = bandwidth == null ? null : new Throttle(bandwidth.toBytes());
    bytesIn = meters.counter("hashdrop.http.bytes", "direction", "in");
    bytesOut = meters.counter("hashdrop.http.bytes", "direction", "out");
    Gauge.builder("hashdrop.transfers", queue.running()::size)
        .description("Uploads and downloads running")
        .register(meters);
    Gauge.builder("hashdrop.queue.length", queue::waiting)
        .description("Requests that wait for a transfer slot")
        .register(meters);
    Gauge.builder("hashdrop.transfer.limit", capacity::longTransfers)
        .description("How many large uploads and downloads can run concurrently")
        .register(meters);
    watchdog =
        new Ticker(
            "transfer-watchdog",
            Duration.ofMillis(250),
            finishes::endOverdue,
            queue::makeRoom,
            server::closeIdleConnections);
  }

  boolean areConnectionsScarce() {
    return server.areConnectionsScarce();
  }

  HeldBodies heldBodies() {
    return heldBodies;
  }

  FinishPacer finishes() {
    return finishes;
  }

  TransferQueue queue() {
    return queue;
  }

  /** Gives running transfers the grace period to finish, then aborts them so that they clean up. */
  void finishAll() throws InterruptedException {
    queue.close();
    if (!awaitNone(settings.shutdownGrace())) {
      queue.running().forEach(QueuedTransfer::drop);
      awaitNone(Duration.ofSeconds(3));
    }
  }

  private boolean awaitNone(Duration limit) throws InterruptedException {
    long deadline = System.nanoTime() + limit.toNanos();
    while (!queue.running().isEmpty() && System.nanoTime() < deadline) {
      Thread.sleep(20);
    }
    return queue.running().isEmpty();
  }

  void received(int bytes) {
    queue.noteProgress();
    bytesIn.increment(bytes);
    if (inbound != null) {
      inbound.pass(bytes);
    }
  }

  void sending(int bytes) {
    queue.noteProgress();
    bytesOut.increment(bytes);
    if (outbound != null) {
      outbound.pass(bytes);
    }
  }

  @Override
  public void close() {
    watchdog.close();
  }
}
