package org.hashdrop.ingest;

import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.download.ContentReader;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Contents;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.store.StoredObject;
import org.springframework.stereotype.Component;

/** Looks up content in the store before a commit, and verifies its length afterwards. */
@Component
final class ContentChecks {

  private final Bucket bucket;
  private final Contents contents;
  private final ContentReader reader;
  private final ContentHolds holds;

  ContentChecks(Bucket bucket, Contents contents, ContentReader reader, ContentHolds holds) {
    this.holds = holds;
    this.reader = reader;
    this.bucket = bucket;
    this.contents = contents;
  }

  /**
   * Marks the upload as a duplicate if content with its declared digest and length is already
   * stored, so that its body need not be read.
   */
  void lookUpDeclared(Upload upload) {
    Sha256 expected = upload.expected();
    if (expected == null) {
      return;
    }
    Optional<Content> found = contents.find(ContentKey.of(expected, upload.filename()));
    // Bytes sent straight to their content key leave no staged copy, so they could not be written
    // again if garbage collection deleted them.
    if (found.isPresent() || holds.areInForce()) {
      upload.stageFirst();
    }
    long size = upload.length() == 0 ? Sizes.UNKNOWN : upload.length();
    found
        .filter(
            content ->
                !upload.mustBeRead()
                    && staysStored(upload, content)
                    && contents.isIntact(content, size))
        .ifPresentOrElse(upload::foundByDigest, () -> holds.abandon(upload));
  }

  /**
   * Takes a hold, and returns false if the content has been deleted meanwhile. This must happen
   * before the body is skipped, since the upload then has no bytes to store again.
   */
  private boolean staysStored(Upload upload, Content content) {
    upload.hashed(content.key().sha256(), content.size());
    holds.begin(upload, content);
    holds.confirm(upload);
    UploadHold hold = upload.contentHold();
    return hold == null || hold.confirmedLength != null;
  }

  /** False if someone else has stored the content while this upload went straight to its key. */
  boolean isStillWanted(Upload upload) {
    if (upload.firstKey().equals(upload.key().toString())) {
      lookUp(upload);
    }
    return !upload.isDuplicate();
  }

  void lookUpReceived(Upload upload) {
    if (!upload.isDuplicate() && !upload.isInPlace()) {
      lookUp(upload);
    }

    if ((!upload.isDuplicate() || upload.terms().hidesDuplicates())
        && (upload.isStaged() || upload.isInPlace())
        && upload.needsFirstBytes()) {
      try (InputStream first = upload.open(reader, Math.min(upload.size(), TypeLabel.SAMPLE))) {
        upload.sawFirstBytes(first.readAllBytes());
      } catch (IOException e) {
        throw ProblemException.from(e);
      }
    }
  }

  private void lookUp(Upload upload) {
    Optional<Content> found = contents.find(upload.key());
    found.ifPresent(content -> holds.begin(upload, content));
    found
        .filter(content -> !upload.isRepair() && contents.isIntact(content, upload.size()))
        .ifPresentOrElse(upload::foundIntact, () -> upload.foundNothingIntact(found));
  }

  void checkStagedLength(Upload upload) {
    long stored = lengthOf(upload.firstKey());
    if (stored != upload.size()) {
      throw lostBytes(upload, stored);
    }
  }

  void checkStoredLength(Upload upload) {
    if (!holds.mayBeLost(upload)) {
      upload.releaseBytes();
    }
    UploadHold hold = upload.contentHold();
    long stored =
        hold != null && hold.confirmedLength != null
            ? hold.confirmedLength
            : lengthOf(upload.key().toString());
    if (stored != upload.size()) {
      if (stored != Sizes.UNKNOWN) {
        holds.beforeDeleting(upload.key());
        contents.delete(upload.key());
      }
      throw lostBytes(upload, stored);
    }
    if (upload.replaced() != null) {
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
