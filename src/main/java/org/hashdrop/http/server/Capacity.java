package org.hashdrop.http.server;

import static java.util.Objects.requireNonNullElse;

import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;
import org.hashdrop.queue.TransferQueue;
import org.jspecify.annotations.Nullable;

/**
 * How many clients fit in the heap that the memory budget leaves.
 *
 * <p>The costs are live heap, from heap dumps on Java 17: a connection holds 98 KiB once a request
 * has begun, most of it Tomcat's buffers, and a slow form or download adds up to 40 KiB.
 *
 * @param longTransfers how many of the transfers may be long ones
 * @param streamWindow the bytes that an HTTP/2 upload may have in flight; 0 without HTTP/2
 */
@Internal
public record Capacity(int transfers, int longTransfers, int connections, int streamWindow) {
  private static final long CONNECTION_BYTES = 100 * Sizes.KIB;
  private static final long TRANSFER_BYTES = 40 * Sizes.KIB;

  /** The cost of TLS, to a client or to the store: four record buffers and a session. */
  private static final long TLS_BYTES = 64 * Sizes.KIB;

  /**
   * A transfer opens the client's connection, one to the store, and the embedded store's socket and
   * file.
   */
  private static final int FILES_PER_TRANSFER = 5;

  private static final int NARROW_WINDOW = 64 * Sizes.KIB;
  private static final int WIDE_WINDOW = 512 * Sizes.KIB;

  private static final int LEAST_TRANSFERS = 16;
  private static final int MOST_TRANSFERS = 4000;

  /** What the process has, and which of its connections are encrypted. */
  record Machine(
      long spareHeap, long openFiles, boolean tlsToClients, boolean tlsToStore, boolean http2) {}

  static Capacity of(Machine machine, @Nullable Integer maxTransfers) {
    // The window limits an upload's bytes per round trip. Tomcat buffers twice its size.
    int window =
        !machine.http2() ? 0 : machine.spareHeap() < 2 * Sizes.GIB ? NARROW_WINDOW : WIDE_WINDOW;
    long connectionBytes =
        CONNECTION_BYTES + 2L * window + (machine.tlsToClients() ? TLS_BYTES : 0);
    long transferBytes = TRANSFER_BYTES + (machine.tlsToStore() ? TLS_BYTES : 0);
    // Allow three connections for every two transfers. The extra one is for waiting requests,
    // probes and refusals.
    long fitting = machine.spareHeap() / (transferBytes + connectionBytes * 3 / 2);
    fitting = Math.min(fitting, machine.openFiles() / FILES_PER_TRANSFER);
    int usual = (int) Math.max(LEAST_TRANSFERS, Math.min(MOST_TRANSFERS, fitting));
    int transfers = requireNonNullElse(maxTransfers, usual);
    long connections = (machine.spareHeap() - transfers * transferBytes) / connectionBytes;
    connections = Math.max(3 * LEAST_TRANSFERS, Math.min(connections, 2L * usual));
    return new Capacity(
        transfers,
        // A configured limit is the number of concurrent large files that the operator expects.
        maxTransfers == null ? transfers - transfers / 16 : transfers,
        (int) Math.max(connections, transfers + transfers / 2L),
        window);
  }

  TransferQueue.Places places() {
    // Parsing a page of a thousand keys takes ten times the heap of another transfer.
    return new TransferQueue.Places(transfers, longTransfers, Math.max(2, transfers / 48));
  }
}
