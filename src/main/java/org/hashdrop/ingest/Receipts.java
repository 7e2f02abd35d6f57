package org.hashdrop.ingest;

import java.time.Instant;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Receipt;
import org.hashdrop.store.Contents;
import org.jspecify.annotations.Nullable;

/** What each reader is told of an upload. A partner learns nothing of what others have stored. */
final class Receipts {
  private Receipts() {}

  static Receipt forSender(Upload upload) {
    return of(
        upload, recordedType(upload), upload.isDuplicate() && !upload.terms().hidesDuplicates());
  }

  /** The receipt that the file would have if nothing else were stored. */
  static Receipt forChecks(Upload upload) {
    return of(upload, upload.ownType(), false).with(upload.terms().provenance());
  }

  /** With all that is known. {@code modified} is the date that the file has at its source. */
  static Receipt forOperator(Upload upload, @Nullable Instant modified) {
    return of(upload, recordedType(upload), upload.isDuplicate())
        .with(upload.terms().provenance(), modified);
  }

  /**
   * The type for its version, receipt and event: its own. A general writer's upload with no name
   * has the stored object's, which is what its URL serves.
   */
  static String recordedType(Upload upload) {
    if (upload.terms().hidesDuplicates()) {
      return upload.ownType();
    }
    if (upload.name() == null) {
      return upload.contentType();
    }
    Contents.Content existing = upload.existing();
    return existing == null
        ? upload.ownType()
        : upload
            .label()
            .completedFrom(
                existing.contentType(),
                upload.filename(),
                /* digestAlone= */ upload.length() == 0 && upload.size() > 0);
  }

  private static Receipt of(Upload upload, String type, boolean duplicate) {
    ContentKey key = upload.key();
    FileName name = upload.name();
    Receipt receipt =
        new Receipt(
            key.url(),
            key.toString(),
            key.sha256().hex(),
            upload.size(),
            type,
            upload.filename(),
            duplicate,
            name == null ? null : name.text());
    UploadHold hold = upload.contentHold();
    return hold == null || hold.file.until().equals(Instant.MAX)
        ? receipt
        : receipt.expiringAt(hold.file.until());
  }
}
