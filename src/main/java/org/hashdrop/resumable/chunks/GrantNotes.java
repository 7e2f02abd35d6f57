package org.hashdrop.resumable.chunks;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.List;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.resumable.ChunkTerms;
import org.hashdrop.resumable.ChunkedFile;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoredObject;
import org.hashdrop.store.Workspace;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Notes in the bucket that keep chunked uploads safe when a grant is renewed or expires. */
@Internal
@Component
public final class GrantNotes {
  /** How long a chunk waits for its file's first chunk, which it may have overtaken. */
  private static final Duration OVERTAKING = Duration.ofSeconds(2);

  private final Bucket bucket;

  GrantNotes(Bucket bucket) {
    this.bucket = bucket;
  }

  /**
   * Returns the file with the owner that survives the renewal of a grant. An earlier release stored
   * chunks under the grant's own id, so an upload that was started there continues there.
   */
  public ChunkedFile underLastingOwner(ChunkedFile file) {
    String owner = file.sender().lastingOwner(file.owner());
    return owner.equals(file.owner())
            || file.total() == 1
            || !bucket.page(file.workspace().prefix(), "", 1).isEmpty()
        ? file
        : new ChunkedFile(
            owner,
            file.name(),
            file.total(),
            file.uploadId(),
            file.sha256(),
            file.terms(),
            file.sender());
  }

  /** Records who owns a widget's file, when its first chunk starts to arrive. */
  public void noteBegun(ChunkedFile file) {
    if (needsNote(file)) {
      bucket.touch(noteKey(file));
    }
  }

  public void noteFinished(ChunkedFile file) {
    try {
      if (needsNote(file)) {
        bucket.delete(noteKey(file));
      }
    } catch (ProblemException e) {
      LoggerFactory.getLogger(GrantNotes.class).warn("{} The sweep will remove it.", e.forLog());
    }
  }

  /**
   * Fails if a widget continues a file that was started with another grant. The chunks would be in
   * two workspaces and never be assembled, while the widget treats each 200 as success. A widget
   * that sends no id is checked only at its last chunk.
   */
  public void requireOneOwner(ChunkedFile file, int number) {
    boolean judged = number > 0 && (!file.uploadId().isEmpty() || number == file.total() - 1);
    if (judged && needsNote(file) && isBegunOnlyByOthers(file)) {
      Uninterruptibles.sleepUninterruptibly(OVERTAKING);
      if (isBegunOnlyByOthers(file) && !new ChunkAttempt(bucket, file).endedInFile()) {
        throw Problem.OFFSET_CONFLICT.because(
            "This upload was started with another grant, so the file was not stored. Send it again. When you renew a grant, keep the same sub and prefix.");
      }
    }
  }

  private boolean isBegunOnlyByOthers(ChunkedFile file) {
    List<String> notes = bucket.list(notesOn(file).prefix()).map(StoredObject::key).toList();
    return !notes.isEmpty() && !notes.contains(noteKey(file));
  }

  private static boolean needsNote(ChunkedFile file) {
    return UploadTerms.isGrant(file.owner())
        && file.total() > 1
        && file.terms().sender() == ChunkTerms.Sender.PARALLEL_WIDGET;
  }

  private static Workspace notesOn(ChunkedFile file) {
    return workspace(
        file.name().text(),
        file.total(),
        file.terms().series(),
        file.uploadId().isEmpty() ? file.sender().naming() : file.uploadId());
  }

  private static String noteKey(ChunkedFile file) {
    return notesOn(file).key("begun-in-" + file.workspace().id());
  }

  /** Notes that this owner's forms have the chunk before the fields that describe it. */
  public void noteFieldsLast(String owner) {
    bucket.touch(fieldsLastKey(owner));
  }

  public boolean sendsFieldsLast(String owner) {
    return bucket.head(fieldsLastKey(owner)).isPresent();
  }

  private static String fieldsLastKey(String owner) {
    return workspace(owner).key("fields-last");
  }

  private static Workspace workspace(Object... identity) {
    return Workspace.derived(Workspace.Kind.CHUNKS, Sha256.ofText("grants" + Json.write(identity)));
  }
}
