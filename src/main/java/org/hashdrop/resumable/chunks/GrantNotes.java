package org.hashdrop.resumable.chunks;

import java.util.List;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.resumable.ChunkTerms;
import org.hashdrop.resumable.ChunkedFile;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoredObject;
import org.hashdrop.store.Workspace;
import org.springframework.stereotype.Component;

/** What is noted of chunks under grants, beyond any one owner's workspace. */
@Internal
@Component
public final class GrantNotes {
  /** Resumable.js and flow.js send this many chunks at once, so the last may arrive first. */
  private static final int SENT_AT_ONCE = 3;

  private final Bucket bucket;

  GrantNotes(Bucket bucket) {
    this.bucket = bucket;
  }

  /**
   * The file as its lasting owner's. An earlier release kept chunks under the grant itself, and
   * what was begun there goes on there.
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

  /**
   * Fails if a widget goes on with a file that another grant began. Its chunks would never meet,
   * and it would take each 200 for success. Without an id in common, only its last chunk can tell.
   */
  public void requireOneOwner(ChunkedFile file, int number) {
    if (!UploadTerms.isGrant(file.owner())
        || file.terms().sender() != ChunkTerms.Sender.PARALLEL_WIDGET) {
      return;
    }
    boolean hasId = !file.uploadId().isEmpty();
    Workspace shared =
        workspace(
            file.name().text(),
            file.total(),
            file.terms().series(),
            hasId ? file.uploadId() : file.sender().naming());
    String own = shared.key("begun-in-" + file.workspace().id());
    if (number == 0) {
      bucket.touch(own);
    } else if (hasId || (number == file.total() - 1 && file.total() > SENT_AT_ONCE)) {
      List<String> begun = bucket.list(shared.prefix()).map(StoredObject::key).toList();
      if (!begun.isEmpty() && !begun.contains(own)) {
        throw Problem.OFFSET_CONFLICT.because(
            "This file was begun with another grant, so it was not stored. Send it again, and give a renewed grant the same sub and prefix.");
      }
    }
  }

  /** Notes that this owner has, in time, sent a chunk ahead of the fields that say what it is. */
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
