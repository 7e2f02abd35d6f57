package org.hashdrop.http.server;

import static java.util.Objects.requireNonNullElse;

import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * How many clients fit in the heap that the buffer budget leaves.
 *
 * <p>The costs are live heap, measured with class histograms on Java 17 and rounded up: a
 * connection holds 17 KiB when idle and 71 KiB once a request has begun; with its transfer that is
 * 128 KiB for a raw upload, 160 KiB for a form, 303 KiB for a download and 406 KiB for a listing.
 */
record Capacity(int transfers, int connections) {
  private static final long CONNECTION_BYTES = 96 * Sizes.KIB;
  private static final long TRANSFER_BYTES = 256 * Sizes.KIB;

  /** One for the transfer, one that waits for its place, and one for probes and refusals. */
  private static final int CONNECTIONS_PER_TRANSFER = 3;

  private static final int LEAST_TRANSFERS = 16;
  private static final int MOST_TRANSFERS = 1000;

  static Capacity of(long spareHeap, @Nullable Integer maxTransfers) {
    long fitting = spareHeap / (TRANSFER_BYTES + CONNECTIONS_PER_TRANSFER * CONNECTION_BYTES);
    int usual = (int) Math.max(LEAST_TRANSFERS, Math.min(MOST_TRANSFERS, fitting));
    int transfers = requireNonNullElse(maxTransfers, usual);
    return new Capacity(
        transfers, Math.max(CONNECTIONS_PER_TRANSFER * usual, transfers + transfers / 2));
  }

  /** Parsing a page of a thousand keys takes several times the heap of another transfer. */
  int listings() {
    return Math.max(2, transfers / 16);
  }
}
