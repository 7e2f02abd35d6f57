package org.hashdrop.ingest;

import java.time.Instant;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Receipt;
import org.hashdrop.store.Contents;
import org.jspecify.annotations.Nullable;

/**
 * Builds an upload's receipt for each audience. A partner's receipt reveals nothing about what
 * others have stored.
 */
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

  /**
   * The receipt with all details. {@code modified} is the file's modification time at its source.
   */
  static Receipt forOperator(Upload upload, @Nullable Instant modified) {
    return of(upload, recordedType(upload), upload.isDuplicate())
        .with(upload.terms().provenance(), modified);
  }

  /**
   * The type for the upload's version, receipt and event, normally the upload's own type. An upload
   * without a name from a service-wide token gets the stored object's type, because its URL serves
   * that type.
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
