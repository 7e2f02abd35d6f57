package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.http.server.Call;
import org.hashdrop.ingest.Upload;
import org.hashdrop.ingest.UploadTerms;
import org.jspecify.annotations.Nullable;

/**
 * An upload request, with what is known of it before its body is read.
 *
 * @param fields the query parameters, to which form fields are added as they are read
 * @param named whether its route records each file under its own name
 */
record UploadCall(Call call, ChunkFields fields, boolean named, UploadTerms terms) {
  /** An upload whose bytes are somewhere in this request's body. */
  Upload newUpload(String source) {
    boolean repair = call.query("repair") != null && !"false".equals(call.query("repair"));
    return new Upload(source).withTerms(terms).withSizeBound(call.bodyLength()).withRepair(repair);
  }

  Upload newChunk() {
    return newUpload("chunks").withFragment(true);
  }

  UploadCall withFields(EventFields kept) {
    return new UploadCall(call, fields, named, terms.withFields(kept.values()));
  }

  ChunkDialect.Request asChunk(@Nullable String filename, @Nullable String type) {
    return new ChunkDialect.Request(
        fields, named, terms, requireNonNullElse(call.header("User-Agent"), ""), filename, type);
  }
}
