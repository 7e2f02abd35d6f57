package org.hashdrop.sftp;

import org.hashdrop.queue.QueuedTransfer;
import org.hashdrop.queue.TransferQueue;

/**
 * A place in the queue for one request, which never waits for its client and so is never cut off.
 */
final class Turn implements QueuedTransfer, AutoCloseable {
  private final SftpSession session;

  /** Waits for the place. */
  Turn(SftpSession session, TransferQueue.Kind kind) {
    this.session = session;
    session.services.queue().enter(this, kind);
  }

  @Override
  public String party() {
    return session.partner.party();
  }

  @Override
  public boolean isSlow() {
    return false;
  }

  @Override
  public void cutOff() {
    drop();
  }

  @Override
  public boolean wasCut() {
    return false;
  }

  @Override
  public void drop() {
    session.client.drop();
  }

  @Override
  public void close() {
    session.services.queue().leave(this);
  }
}
