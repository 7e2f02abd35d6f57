package org.hashdrop.ingest;

import java.util.Optional;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Contents;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.store.StoredObject;
import org.springframework.stereotype.Component;

/** Asks the store what it has, before a commit and after it. */
@Component
final class ContentChecks {

  private final Bucket bucket;
  private final Contents contents;

  ContentChecks(Bucket bucket, Contents contents) {
    this.bucket = bucket;
    this.contents = contents;
  }

  /**
   * Marks the upload as a duplicate if its declared digest is stored, so that it need not be read.
   */
  void lookUpDeclared(Upload upload) {
    Sha256 expected = upload.expected();
    if (expected != null) {
      // A client may send the digest alone, to give stored content a name.
      long size = upload.length() == 0 ? Sizes.UNKNOWN : upload.length();
      lookUp(upload, ContentKey.of(expected, upload.filename()), size);
    }
  }

  void lookUpReceived(Upload upload) {
    if (!upload.isLookedUp()) {
      lookUp(upload, upload.key(), upload.size());
    }
  }

  private void lookUp(Upload upload, ContentKey key, long size) {
    Optional<Content> found = contents.find(key);
    found
        .filter(content -> !upload.isRepair() && contents.isIntact(content, size))
        .ifPresentOrElse(upload::foundIntact, () -> upload.foundNothingIntact(found));
  }

  void checkStagedLength(Upload upload) {
    long stored = lengthOf(upload.firstKey());
    if (stored != upload.size()) {
      throw lostBytes(upload, stored);
    }
  }

  void checkStoredLength(Upload upload) {
    upload.freeBuffer();
    long stored = lengthOf(upload.key().toString());
    if (stored != upload.size()) {
      if (stored != Sizes.UNKNOWN) {
        contents.delete(upload.key());
      }
      throw lostBytes(upload, stored);
    }
    if (upload.isHealing()) {
      contents.clearSuspicion(upload.key());
    }
  }

  private long lengthOf(String key) {
    return bucket.head(key).map(StoredObject::size).orElse(Sizes.UNKNOWN);
  }

  private static ProblemException lostBytes(Upload upload, long stored) {
    return Problem.STORE_UNAVAILABLE.because(
        "The store kept %d of the file's %d bytes, so it was not stored. Try again."
            .formatted(Math.max(stored, 0), upload.size()));
  }
}
