package org.hashdrop.resumable.chunks;

import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.ingest.Admission;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.quota.Quotas;
import org.hashdrop.resumable.ChunkedFile;
import org.hashdrop.store.Bucket;
import org.springframework.stereotype.Component;

/** Counts a chunked file against its inbox's quota, from its first chunk until it is assembled. */
@Internal
@Component
public final class ChunkQuota {
  private final Quotas quotas;
  private final Admission admission;
  private final Intake intake;
  private final Bucket bucket;

  ChunkQuota(Quotas quotas, Admission admission, Intake intake, Bucket bucket) {
    this.quotas = quotas;
    this.admission = admission;
    this.intake = intake;
    this.bucket = bucket;
  }

  /**
   * Refuses a file whose declared size does not fit the quota, before a chunk's bytes are read. A
   * chunk that follows a finished file is let through, because only its bytes can show whether it
   * is a retry.
   */
  public void requireRoom(ChunkedFile file) {
    Upload whole = file.describe(new Upload("chunks"));
    try {
      quotas.requireRoom(admission.inboxOf(whole), file.workspace(), file.terms().size());
    } catch (ProblemException full) {
      if (!new ChunkAttempt(bucket, file).endedInFile()) {
        throw intake.refused(whole, full);
      }
    }
  }

  /**
   * Claims room in the quota for a chunk and its file. Returns false if there is no room but {@code
   * mayBeRepeat} is set, in which case the chunk need not be stored. A repeat claims only its own
   * size, since it may be the only chunk that arrives.
   */
  public boolean claim(ChunkedFile file, Chunk chunk, boolean mayBeRepeat) {
    Upload whole = file.describe(new Upload("chunks"));
    String inbox = admission.inboxOf(whole);
    try {
      if (!mayBeRepeat) {
        quotas.claim(inbox, file.workspace(), file.terms().size());
      }
      quotas.claimChunk(inbox, file.workspace(), chunk.number(), chunk.moment(), chunk.size());
      return true;
    } catch (ProblemException full) {
      if (mayBeRepeat && full.problem() == Problem.QUOTA_EXCEEDED) {
        return false;
      }
      throw intake.refused(whole, full);
    }
  }

  void unclaim(ChunkedFile file) {
    quotas.unclaim(admission.inboxOf(file.describe(new Upload("chunks"))), file.workspace());
  }
}
