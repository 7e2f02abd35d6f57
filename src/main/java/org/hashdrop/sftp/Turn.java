package org.hashdrop.sftp;

import org.hashdrop.queue.QueuedTransfer;
import org.hashdrop.queue.TransferQueue;

/**
 * A transfer slot for a single request. The request never waits for its client, so it is never
 * aborted as slow.
 */
final class Turn implements QueuedTransfer, AutoCloseable {
  private final SftpSession session;

  /** Waits for a free transfer slot. */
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
