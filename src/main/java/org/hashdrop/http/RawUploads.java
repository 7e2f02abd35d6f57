package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.Map;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Sha256;
import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.http.body.Codings;
import org.hashdrop.http.body.DeclaredChecksums;
import org.hashdrop.http.body.UnknownPieces;
import org.hashdrop.http.form.HeaderParameters;
import org.hashdrop.http.server.Call;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;

/** Takes a request's whole body as one file. */
@HttpComponent
final class RawUploads {
  private final Intake intake;

  RawUploads(Intake intake) {
    this.intake = intake;
  }

  void store(UploadCall request) throws IOException {
    Call call = request.call();
    String filename = FileNames.baseName(call.rest());
    String disposition = requireNonNullElse(call.header("Content-Disposition"), "");
    store(
        call,
        request
            .newUpload("http")
            .withFilename(
                filename.isEmpty() ? new HeaderParameters(disposition).filename() : filename));
  }

  void storeUnder(FileName name, UploadCall request) throws IOException {
    store(request.call(), request.newUpload("http").withName(name));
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
        .withDigest(digest);
    if (!others.isEmpty()) {
      upload.withEveryByteRead();
    }
    call.sendJson(intake.store(upload, others.verifying(call.body())));
  }
}
