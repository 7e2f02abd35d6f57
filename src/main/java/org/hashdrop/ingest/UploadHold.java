package org.hashdrop.ingest;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.hashdrop.holds.FileHold;
import org.hashdrop.holds.HoldEntry;
import org.jspecify.annotations.Nullable;

/**
 * One upload's holds, and its progress through the protocol of {@link ContentHolds}. Used by one
 * thread at a time.
 */
final class UploadHold {
  final FileHold file;
  final List<HoldEntry.EventHold> events;
  final long beganNanos = System.nanoTime();

  /** Completes when the holds are in the bucket. */
  final CompletableFuture<Void> written;

  /** Completes when no collector can delete the content any more. */
  final CompletableFuture<Void> safe;

  /** The hold that this one replaces, if any. */
  @Nullable FileHold replaced;

  /**
   * The content's length, read from the store after {@link #safe} completed. Null until then, or if
   * the content was gone.
   */
  @Nullable Long confirmedLength;

  /** True once a name or an event may depend on these holds. */
  boolean used;

  UploadHold(
      FileHold file,
      List<HoldEntry.EventHold> events,
      CompletableFuture<Void> written,
      CompletableFuture<Void> safe) {
    this.file = file;
    this.events = events;
    this.written = written;
    this.safe = safe;
  }
}
