package org.hashdrop.resumable;

import static java.util.Objects.requireNonNullElse;

import java.util.function.Predicate;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.ingest.Upload;
import org.hashdrop.ingest.UploadTerms;

/**
 * What a client said when it created a tus upload. Absent values are empty.
 *
 * @param metadata the Upload-Metadata header, as it was sent
 * @param concat the Upload-Concat header, as it was sent
 * @param path the name that the client asks for below its prefix, in place of the filename
 */
public record TusRequest(
    String owner,
    String filename,
    String type,
    String metadata,
    String concat,
    String path,
    UploadTerms terms) {
  public TusRequest(String owner, String filename, String type, String metadata, String concat) {
    this(owner, filename, type, metadata, concat, "", UploadTerms.NONE);
  }

  /** Fills in the last two components, which older records lack. */
  public TusRequest {
    path = requireNonNullElse(path, "");
    terms = requireNonNullElse(terms, UploadTerms.NONE);
  }

  @Internal
  public boolean holdsPartOfFile() {
    return concat.equals("partial");
  }

  boolean hasOwner(Predicate<String> matching) {
    return matching.test(owner) || matching.test(terms.lastingOwner(owner));
  }

  /** Compares two requests but ignores the actor, which records of earlier releases lack. */
  boolean asksTheSameAs(TusRequest other) {
    return other.equals(
        new TusRequest(
            owner, filename, type, metadata, concat, path, terms.by(other.terms.actor())));
  }

  boolean isOwnedBy(String other) {
    return hasOwner(other::equals);
  }

  boolean joinsPartials() {
    return concat.startsWith("final;");
  }

  @Internal
  public Upload toUpload() {
    Upload upload =
        new Upload("tus").withTerms(terms).withType(type).withFragment(holdsPartOfFile());
    return path.isEmpty() ? upload.withFilename(filename) : upload.withName(new FileName(path));
  }
}
