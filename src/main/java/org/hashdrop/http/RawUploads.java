package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.download.ContentReader;
import org.hashdrop.http.access.Caller;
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
    Upload upload =
        describe(call)
            .withFilename(
                filename.isEmpty() ? new HeaderParameters(disposition).filename() : filename);
    call.sendJson(intake.store(upload, call.body()));
  }

  void storeNamed(Call call) throws IOException {
    FileName name = new FileName(call.rest());
    if (call.header("If-Match") != null || call.header("If-None-Match") != null) {
      new Conditions(
              call, names.newest(name).map(version -> version.key().sha256()).orElse(null), null)
          .requireForWrite();
    }
    call.sendJson(intake.store(describe(call).withName(name), call.body()));
  }

  private static Upload describe(Call call) {
    if (call.header("Content-Range") != null) {
      throw Problem.BAD_PARAMETER.because(
          "Content-Range is not supported on an upload; send the whole file, or use /tus.");
    }
    return new Upload("http")
        .withType(call.header("Content-Type"))
        .withLength(call.bodyLength())
        .withDigest(Parameters.reprDigest(call.header("Repr-Digest")))
        .withRepair(asksForRepair(call));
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
