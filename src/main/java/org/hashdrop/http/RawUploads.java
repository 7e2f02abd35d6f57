package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.Map;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.Sha256;
import org.hashdrop.download.ContentReader;
import org.hashdrop.http.access.Caller;
import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.http.body.Codings;
import org.hashdrop.http.body.DeclaredChecksums;
import org.hashdrop.http.body.UnknownPieces;
import org.hashdrop.http.form.HeaderParameters;
import org.hashdrop.http.server.Call;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.names.NameIndex;
import org.hashdrop.store.Contents;
import org.slf4j.LoggerFactory;

/** Takes a request's whole body as one file, and deletes content. */
@HttpComponent
final class RawUploads {
  private final Intake intake;
  private final ContentReader reader;
  private final Contents contents;
  private final NameIndex names;

  RawUploads(Intake intake, ContentReader reader, Contents contents, NameIndex names) {
    this.intake = intake;
    this.reader = reader;
    this.contents = contents;
    this.names = names;
  }

  void store(Call call) throws IOException {
    String filename = FileNames.baseName(call.rest());
    String disposition = requireNonNullElse(call.header("Content-Disposition"), "");
    store(
        call,
        new Upload("http")
            .withFilename(
                filename.isEmpty() ? new HeaderParameters(disposition).filename() : filename));
  }

  /** The name in the path, if the request's conditions let it be written. */
  FileName requireWritable(Call call) {
    FileName name = new FileName(call.rest());
    if (call.header("If-Match") != null || call.header("If-None-Match") != null) {
      new Conditions(
              call, names.newest(name).map(version -> version.key().sha256()).orElse(null), null)
          .requireForWrite();
    }
    return name;
  }

  void storeUnder(FileName name, Call call) throws IOException {
    store(call, new Upload("http").withName(name));
  }

  private void store(Call call, Upload upload) throws IOException {
    if (call.header("Content-Range") != null || call.header("X-Content-Range") != null) {
      // Even a range that claims the whole file is only as good as the body's length.
      UnknownPieces.refuse(
          call.headers(), new ChunkFields(Map.of()), Math.max(0, call.bodyLength()));
    }
    Sha256 digest = Parameters.reprDigest(call.header("Repr-Digest"));
    DeclaredChecksums others = DeclaredChecksums.of(call::header, call::trailer).beyond(digest);
    upload
        .withType(Codings.typeOfBytes(call::header))
        .withLength(call.bodyLength())
        .withDigest(digest)
        .withRepair(asksForRepair(call));
    if (!others.isEmpty()) {
      upload.withEveryByteRead();
    }
    call.sendJson(intake.store(upload, others.verifying(call.body())));
  }

  static boolean asksForRepair(Call call) {
    return call.query("repair") != null && !"false".equals(call.query("repair"));
  }

  void delete(Call call) {
    Contents.Content content = reader.byKey(call.rest());
    new Conditions(call, content.key().sha256(), content.modified()).requireForWrite();
    contents.delete(content.key());
    LoggerFactory.getLogger(RawUploads.class)
        .info("deleted key={} by={}", content.key(), Json.quote(Caller.current().id()));
    call.status(204);
  }
}
