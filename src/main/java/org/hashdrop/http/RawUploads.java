package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Optional;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.http.body.Codings;
import org.hashdrop.http.body.CompressedUploads;
import org.hashdrop.http.body.Compression;
import org.hashdrop.http.body.DeclaredChecksums;
import org.hashdrop.http.body.UnknownPieces;
import org.hashdrop.http.form.HeaderParameters;
import org.hashdrop.http.server.Call;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;

/** Stores a request's whole body as one file. */
@HttpComponent
final class RawUploads {
  private final Intake intake;
  private final CompressedUploads compressed;

  RawUploads(Intake intake, CompressedUploads compressed) {
    this.compressed = compressed;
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
      // A range that claims to be the whole file must also match the body's length.
      UnknownPieces.refuse(
          call.headers(), new ChunkFields(Map.of()), Math.max(0, call.bodyLength()));
    }
    Optional<Compression> coding = compressed.codingOf(call::header);
    call.sendJson(
        coding.isPresent() ? storeDecoded(call, upload, coding.get()) : storeAsSent(call, upload));
  }

  private Receipt storeDecoded(Call call, Upload upload, Compression coding) throws IOException {
    DeclaredChecksums declared = DeclaredChecksums.of(call::header, call::trailer);
    // A short compressed body can expand to a large file, so it counts as a long transfer.
    call.awaitLongTurn();
    try (InputStream file = compressed.open(coding, call.body(), declared)) {
      intake.receive(upload.withType(call.header("Content-Type")).withLength(Sizes.UNKNOWN), file);
    }
    return intake.commit(upload);
  }

  private Receipt storeAsSent(Call call, Upload upload) {
    Sha256 digest = Parameters.reprDigest(call.header("Repr-Digest"));
    DeclaredChecksums others = DeclaredChecksums.of(call::header, call::trailer).beyond(digest);
    upload
        .withType(Codings.typeOfBytes(call::header))
        .withLength(call.bodyLength())
        .withDigest(digest);
    if (!others.isEmpty()) {
      upload.withEveryByteRead();
    }
    return intake.store(upload, others.verifying(call.body()));
  }
}
