package org.hashdrop.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Optional;
import org.apache.camel.util.function.ThrowingConsumer;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.access.AccessPolicy;
import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.http.body.Codings;
import org.hashdrop.http.body.UnknownPieces;
import org.hashdrop.http.form.FormReader;
import org.hashdrop.http.server.Call;
import org.hashdrop.names.NameIndex;

/** Finds out what an upload request holds: a form, a chunk or a raw file. */
@HttpComponent
final class UploadRequests {
  private final FormUploads forms;
  private final RawUploads raw;
  private final ChunkRequests chunks;
  private final AccessPolicy access;
  private final NameIndex names;

  UploadRequests(
      FormUploads forms,
      RawUploads raw,
      ChunkRequests chunks,
      AccessPolicy access,
      NameIndex names) {
    this.access = access;
    this.names = names;
    this.forms = forms;
    this.raw = raw;
    this.chunks = chunks;
  }

  /** {@code /uploads}, which records a name only for an inbox or a grant. */
  void store(Call call) throws IOException {
    if (isPost(call) && call.mediaType().equals("application/x-www-form-urlencoded")) {
      throw Problem.AMBIGUOUS_BODY.because(
          "A form-encoded POST could be fields or a file. Use multipart (curl -F upload=@file) or PUT (curl -T file).");
    }
    storeAny(call, false, raw::store);
  }

  /** {@code /upload}, which records each file under its own name. */
  void storeNamed(Call call) throws IOException {
    storeAny(
        call,
        true,
        unused -> {
          throw Problem.BAD_FORM.because(
              "POST /upload requires multipart/form-data. For a raw body use PUT /files/<name>.");
        });
  }

  /** {@code PUT /files/<name>}. */
  void storeUnderPath(Call call) throws IOException {
    FileName name = new FileName(call.rest());
    if (call.header("If-Match") != null || call.header("If-None-Match") != null) {
      access.requireMayCompare();
      new Conditions(
              call, names.newest(name).map(version -> version.key().sha256()).orElse(null), null)
          .requireForWrite();
    }
    UploadCall request =
        new UploadCall(
            call, new ChunkFields(call.queries()), false, access.termsOfName(name, call));
    refusePiecesAndEnvelopes(call, request.fields());
    if (isForm(call)) {
      forms.storeUnder(name, request);
    } else {
      raw.storeUnder(name, request);
    }
  }

  private void storeAny(
      Call call, boolean named, ThrowingConsumer<UploadCall, IOException> bareFile)
      throws IOException {
    ChunkFields fields = new ChunkFields(call.queries());
    UploadCall request = new UploadCall(call, fields, named, access.termsOfUpload(call));
    Optional<ChunkDialect> dialect = ChunkDialect.of(fields);
    try {
      if (dialect.isEmpty()) {
        refusePiecesAndEnvelopes(call, fields);
      }
      if (isForm(call)) {
        forms.store(request);
      } else if (dialect.isPresent()) {
        chunks.storeBody(request, dialect.get());
      } else {
        access.requireMayBegin(call);
        bareFile.accept(request);
      }
    } catch (ProblemException refusal) {
      throw ChunkRequests.asFinal(refusal, fields);
    }
  }

  private static void refusePiecesAndEnvelopes(Call call, ChunkFields fields) {
    UnknownPieces.refuse(call.headers(), fields, Sizes.UNKNOWN);
    Codings.refuseEnvelopes(call::header);
  }

  /** Other multipart bodies, such as an e-mail, are files. Only their first bytes can tell. */
  private static boolean isForm(Call call) throws IOException {
    String type = call.mediaType();
    return (isPost(call) && type.equals("multipart/form-data"))
        || (type.startsWith("multipart/")
            && FormReader.beginsForm(
                call.peek(FormReader.MAX_HEADER_BYTES),
                requireNonNull(call.header("Content-Type"))));
  }

  private static boolean isPost(Call call) {
    return call.request().getMethod().equals("POST");
  }
}
