package org.hashdrop.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Peeked;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Receipt;
import org.hashdrop.http.ReceivedForm.FormFile;
import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.http.body.Codings;
import org.hashdrop.http.body.DeclaredChecksums;
import org.hashdrop.http.body.UnknownPieces;
import org.hashdrop.http.form.FormReader;
import org.hashdrop.http.form.FormReader.FormPart;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.HttpSettings;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.store.StoreThreads;

/** Takes multipart forms: whole files, or one chunk. */
@HttpComponent
final class FormUploads {
  /** The field of a numbered chunk's bytes. Plupload has a text field of the same name. */
  private static final String CHUNK = "chunk";

  private final Intake intake;
  private final ChunkRequests chunks;
  private final HttpSettings settings;
  private final StoreThreads threads;

  FormUploads(Intake intake, ChunkRequests chunks, HttpSettings settings, StoreThreads threads) {
    this.intake = intake;
    this.chunks = chunks;
    this.settings = settings;
    this.threads = threads;
  }

  /** {@code fields} holds the query's, and gains the form's. */
  void store(Call call, ChunkFields fields, boolean named) throws IOException {
    try (ReceivedForm form = new ReceivedForm(intake, threads, fields)) {
      read(call, form, named);
      Optional<ChunkDialect> dialect =
          ChunkDialect.of(fields)
              .or(
                  () ->
                      Optional.of(ChunkDialect.NUMBERED)
                          .filter(numbered -> named && lacksOnlyItsNumber(form)));
      if (dialect.isPresent()) {
        storeChunk(call, form, dialect.get(), named);
        return;
      }
      Upload main = requireWhole(call, form);
      if (named) {
        form.files().forEach(file -> nameAfterFilename(file.upload()));
      }
      List<Receipt> receipts =
          form.commit(named ? upload -> requireNonNull(upload.filename()) : Upload::key);
      call.sendJson(new FormAnswer(main.receipt(), named ? true : null, receipts));
    }
  }

  void storeUnder(FileName name, Call call, ChunkFields fields) throws IOException {
    try (ReceivedForm form = new ReceivedForm(intake, threads, fields)) {
      form.nameFiles(name);
      read(call, form, false);
      requireWhole(call, form);
      if (form.files().size() > 1) {
        throw Problem.BAD_FORM.because(
            "The form has several files, and the path names only one. POST it to /upload.");
      }
      call.sendJson(form.commit(Upload::key).get(0));
    }
  }

  private static void nameAfterFilename(Upload upload) {
    upload.withName(new FileName(Parameters.required("A file's filename", upload.filename())));
  }

  private static boolean lacksOnlyItsNumber(ReceivedForm form) {
    return form.fields().has("totalChunks")
        || form.files().stream().anyMatch(file -> file.field().equals(CHUNK));
  }

  private static Upload requireWhole(Call call, ReceivedForm form) {
    Upload main = form.mainFile().upload();
    UnknownPieces.refuse(call.headers(), form.fields(), main.size());
    return main;
  }

  private void read(Call call, ReceivedForm form, boolean named) throws IOException {
    Codings.refuseCompression(call::header, "a form");
    DeclaredChecksums declared = DeclaredChecksums.of(call::header, call::trailer);
    DeclaredChecksums.Tally ofForm = declared.begin();
    InputStream body = ofForm.watching(call.body());
    FormReader parts =
        new FormReader(body, requireNonNull(call.header("Content-Type")), settings.maxFormParts());
    for (FormPart part = parts.next(); part != null; part = parts.next()) {
      readPart(call, form, part, declared, named);
    }
    body.transferTo(OutputStream.nullOutputStream());
    if (form.files().isEmpty()
        && ChunkDialect.NUMBERED.isSpokenBy(form.fields())
        && form.fields().has(CHUNK)) {
      // The few digits that could have been Plupload's number.
      form.receive(
          CHUNK,
          null,
          ChunkRequests.newChunk(call),
          new ByteArrayInputStream(form.fields().orEmpty(CHUNK).getBytes(UTF_8)),
          declared.begin());
    }
    if (!declared.isEmpty()) {
      // By the standards a checksum is the whole form's, but a browser can only know the file's.
      declared.requireEachMatches(List.of(ofForm, form.mainFile().checksums()));
    }
  }

  private void readPart(
      Call call, ReceivedForm form, FormPart part, DeclaredChecksums declared, boolean named)
      throws IOException {
    InputStream content = part.content();
    if (part.filename() == null) {
      Peeked start = Peeked.of(content, ChunkFields.MAX_BYTES + 1);
      if (!isFile(part, start.first(), named)) {
        if (form.fields().wants(part.name())) {
          form.fields().add(part.name(), start.first());
        }
        return;
      }
      content = start.whole();
    }
    Optional<ChunkDialect> dialect = ChunkDialect.of(form.fields());
    String type = Codings.typeOfBytes(part::header);
    dialect
        .flatMap(
            spoken ->
                ChunkRequests.tryToRead(
                    spoken,
                    ChunkRequests.request(call, form.fields(), named, part.filename(), type)))
        .ifPresent(position -> form.keepOnce(() -> chunks.expect(position)));
    Upload upload =
        dialect.isPresent() || (named && part.name().equals(CHUNK))
            ? ChunkRequests.newChunk(call)
            : new Upload("http")
                .withSizeBound(call.bodyLength())
                .withRepair(RawUploads.asksForRepair(call));
    form.receive(
        part.name(),
        type,
        upload.withFilename(part.filename()).withType(type),
        DeclaredChecksums.of(part::header).verifying(content),
        declared.begin());
  }

  /** For a part with no filename: by its field's name, or else by what it holds. */
  private static boolean isFile(FormPart part, byte[] start, boolean named) {
    if (part.name().equals(CHUNK)) {
      return !new String(start, ISO_8859_1).matches("\\d{1,6}") && (named || part.holdsFile(start));
    }
    return (!named && part.name().equals("upload")) || part.holdsFile(start);
  }

  private void storeChunk(Call call, ReceivedForm form, ChunkDialect dialect, boolean named)
      throws IOException {
    FormFile part = form.files().isEmpty() ? null : form.files().get(0);
    ChunkDialect.Position position =
        dialect.read(
            ChunkRequests.request(
                call,
                form.fields(),
                named,
                part == null ? null : part.upload().filename(),
                part == null ? null : part.type()));
    if (part == null || (dialect == ChunkDialect.NUMBERED && !part.field().equals(CHUNK))) {
      throw Problem.BAD_PARAMETER.because("chunk is missing.");
    }
    if (form.files().size() > 1) {
      throw Problem.BAD_PARAMETER.because("A request takes one file part, which is its chunk.");
    }
    chunks.store(call, position, part.upload());
  }
}
