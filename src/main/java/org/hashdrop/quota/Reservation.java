package org.hashdrop.quota;

import java.util.List;
import org.hashdrop.content.Internal;
import org.hashdrop.names.Version;
import org.hashdrop.store.Workspace;

/**
 * The room reserved in an inbox's quota for one file while it arrives. Closing the reservation
 * frees any room that was not used.
 */
@Internal
public final class Reservation implements AutoCloseable {
  private final InboxQuota quota;
  private final List<Workspace> replaces;
  private final Ledger.Entry entry = new Ledger.Entry();
  private long bytes;

  Reservation(InboxQuota quota, List<Workspace> replaces) {
    this.quota = quota;
    this.replaces = replaces;
  }

  /** Makes it at least this large, or throws quota-exceeded. */
  public void growTo(long size) {
    if (size > bytes) {
      if (!quota.fits(() -> quota.ledger.tryResize(entry, size, replaces))) {
        close();
        throw quota.refusal();
      }
      bytes = size;
    }
  }

  /** Turns the reservation into a stored file, which {@code write} records. */
  public void record(Version version, Runnable write) {
    quota.ledger.beginRecording(entry, version);
    boolean written = false;
    try {
      write.run();
      written = true;
    } finally {
      quota.ledger.recorded(entry, version, written);
    }
  }

  @Override
  public void close() {
    quota.ledger.release(entry);
    bytes = 0;
  }
}
