package org.hashdrop.store;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.ProblemException;
import org.hashdrop.memory.Payload;
import org.hashdrop.memory.Swap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one buffer's swap objects in its workspace, where the sweep finds them after a crash. */
final class BucketSwap implements Swap {
  private static final Logger log = LoggerFactory.getLogger(BucketSwap.class);

  private final Bucket bucket;
  private final Workspace workspace;
  private final Queue<String> keys = new ConcurrentLinkedQueue<>();

  BucketSwap(Bucket bucket, Workspace workspace) {
    this.bucket = bucket;
    this.workspace = workspace;
  }

  @Override
  public Piece write(List<ByteBuffer> slices) {
    Payload payload = Payload.of(slices);
    long size = payload.size();
    long crc = payload.crc32c();
    String key = workspace.key(Workspace.PIECE + Workspace.newId());
    // A write that seems to fail may have worked.
    keys.add(key);
    bucket.putPiece(key, payload);
    return () -> CheckedStream.withCrc32c(bucket.open(key, 0, size), size, crc);
  }

  /**
   * Deletes sequentially, because under heavy load hundreds of threads do this at the same time.
   */
  @Override
  public void clear() {
    try {
      for (String key = keys.poll(); key != null; key = keys.poll()) {
        bucket.delete(key);
      }
    } catch (ProblemException e) {
      keys.clear();
      log.warn("{} The sweep will remove it.", e.forLog());
    }
  }
}
