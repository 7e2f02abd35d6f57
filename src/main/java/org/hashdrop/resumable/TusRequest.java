package org.hashdrop.resumable;

import org.hashdrop.ingest.Upload;

/**
 * What a client said when it created a tus upload. Absent values are empty.
 *
 * @param metadata the Upload-Metadata header, as it was sent
 * @param concat the Upload-Concat header, as it was sent
 */
public record TusRequest(
    String owner, String filename, String type, String metadata, String concat) {
  boolean holdsPartOfFile() {
    return concat.equals("partial");
  }

  boolean joinsPartials() {
    return concat.startsWith("final;");
  }

  Upload toUpload() {
    return new Upload("tus").withFilename(filename).withType(type).withFragment(holdsPartOfFile());
  }
}
