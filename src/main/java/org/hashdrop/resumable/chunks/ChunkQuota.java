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

/** Has a chunked file take up room in its inbox from its first chunk until it is joined. */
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
   * Refuses a file whose declared size does not fit, ahead of a chunk's bytes. A chunk that follows
   * a finished file may be a repeat, which only its bytes can tell.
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
   * Takes room for a chunk and its file. False if it has none but {@code mayBeRepeat}, and so needs
   * no storing. A repeat takes only its own room, since no other chunk may follow it.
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
