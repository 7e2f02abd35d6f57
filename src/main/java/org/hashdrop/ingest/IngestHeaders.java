package org.hashdrop.ingest;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.hashdrop.activity.Actor;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.names.Version;

/** Describes an upload from the headers of a message sent to {@code direct:ingest}. */
public final class IngestHeaders {
  /** Also records the file under this name. */
  public static final String NAME = "CamelHashdropName";

  /** The SHA-256 that the body must have, in hex. */
  public static final String SHA256 = "CamelHashdropSha256";

  /** Names the file's source for logs, metrics and events; "route" if absent. */
  public static final String SOURCE = "CamelHashdropSource";

  /**
   * A {@link Version} whose commit may have been interrupted. If the body has the same content,
   * that commit is completed and no new version is added.
   */
  public static final String REPEATS = "CamelHashdropRepeats";

  /** A {@link Version}. If the body has the same content, no name and no event are recorded. */
  public static final String UNLESS = "CamelHashdropUnless";

  /** The {@link UploadTerms} of the file's sender. */
  public static final String TERMS = "CamelHashdropTerms";

  private IngestHeaders() {}

  static String source(Message message) {
    return requireNonNullElse(message.getHeader(SOURCE, String.class), "route");
  }

  static Upload describe(Message message, Actor sender) {
    Upload upload =
        new Upload(source(message))
            .withFilename(
                FileNames.baseName(
                    requireNonNullElse(message.getHeader(Exchange.FILE_NAME, String.class), "")))
            .withType(message.getHeader(Exchange.CONTENT_TYPE, String.class))
            .withLength(
                Math.max(
                    Sizes.UNKNOWN,
                    requireNonNullElse(
                        message.getHeader(Exchange.FILE_LENGTH, Long.class), Sizes.UNKNOWN)));
    String name = message.getHeader(NAME, String.class);
    if (name != null) {
      upload.withName(new FileName(name));
    }
    // A server that gives no dates reports 0.
    if (message.getHeader(Exchange.FILE_LAST_MODIFIED) instanceof Long millis && millis > 0) {
      upload.withModified(Instant.ofEpochMilli(millis));
    }
    upload.withTerms(
        message.getHeader(TERMS) instanceof UploadTerms terms
            ? terms
            : UploadTerms.NONE.by(sender));
    if (message.getHeader(REPEATS) instanceof Version version) {
      upload.withEarlierVersion(version, false);
    } else if (message.getHeader(UNLESS) instanceof Version version) {
      upload.withEarlierVersion(version, true);
    }
    String digest = message.getHeader(SHA256, String.class);
    return digest == null ? upload : upload.withDigest(Sha256.parse(digest, SHA256));
  }
}
