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
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Receipt;
import org.hashdrop.events.Subscriptions;
import org.hashdrop.http.ReceivedForm.FormFile;
import org.hashdrop.http.access.AccessPolicy;
import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.http.body.Codings;
import org.hashdrop.http.body.DeclaredChecksums;
import org.hashdrop.http.body.UnknownPieces;
import org.hashdrop.http.form.FormReader;
import org.hashdrop.http.form.FormReader.FormPart;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.HttpSettings;
import org.hashdrop.ingest.DistinctNames;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Naming;
import org.hashdrop.ingest.Upload;
import org.hashdrop.io.PeekedStream;
import org.hashdrop.store.StoreThreads;

/** Handles multipart forms that hold whole files or one chunk. */
@HttpComponent
final class FormUploads {
  /** The field of a numbered chunk's bytes. Plupload has a text field of the same name. */
  private static final String CHUNK = "chunk";

  private final Intake intake;
  private final ChunkRequests chunks;
  private final AccessPolicy access;
  private final HttpSettings settings;
  private final Subscriptions events;
  private final StoreThreads threads;
  private final DistinctNames names;

  FormUploads(
      Intake intake,
      ChunkRequests chunks,
      AccessPolicy access,
      HttpSettings settings,
      Subscriptions events,
      StoreThreads threads,
      DistinctNames names) {
    this.intake = intake;
    this.chunks = chunks;
    this.access = access;
    this.settings = settings;
    this.events = events;
    this.threads = threads;
    this.names = names;
  }

  void store(UploadCall given) throws IOException {
    new ReceivedForm(intake, threads).handle(form -> store(given, form));
  }

  private void store(UploadCall given, ReceivedForm form) throws IOException {
    UploadCall request = read(given, form);
    boolean named = request.named();
    Optional<ChunkDialect> dialect =
        ChunkDialect.of(request.fields())
            .or(
                () ->
                    Optional.of(ChunkDialect.NUMBERED)
                        .filter(numbered -> named && lacksOnlyItsNumber(request, form)));
    if (dialect.isPresent()) {
      storeChunk(request, form, dialect.get());
      return;
    }
    Upload main = requireWhole(request, form);
    Naming.Rule naming = request.terms().naming().rule();
    if (naming == Naming.Rule.FIXED) {
      requireOneFile(form, "the grant names only one. Send each with a grant of its own.");
    } else if (named) {
      form.files().forEach(file -> nameAfterFilename(file.upload(), naming == Naming.Rule.AS_SENT));
    }
    if (form.files().size() == 1 && (named || naming == Naming.Rule.PREFIXED)) {
      String path =
          RelativePath.join(request.fields().orEmpty(RelativePath.FIELD), main.filename());
      if (!path.isEmpty()) {
        main.withName(new FileName(path));
      }
    }
    List<Receipt> receipts = form.commit(request.terms(), names);
    request.call().sendJson(new FormAnswer(main.receipt(), named ? true : null, receipts));
  }

  void storeUnder(FileName name, UploadCall given) throws IOException {
    new ReceivedForm(intake, threads)
        .handle(
            form -> {
              form.nameFiles(name);
              UploadCall request = read(given, form);
              requireWhole(request, form);
              requireOneFile(form, "the path names only one. POST it to /upload.");
              request.call().sendJson(form.commit(request.terms(), names).get(0));
            });
  }

  private static void requireOneFile(ReceivedForm form, String because) {
    if (form.files().size() > 1) {
      throw Problem.BAD_FORM.because("The form has several files, and " + because);
    }
  }

  private static void nameAfterFilename(Upload upload, boolean mustHaveOne) {
    if (mustHaveOne || upload.filename() != null) {
      upload.withName(new FileName(Parameters.required("A file's filename", upload.filename())));
    }
  }

  private static boolean lacksOnlyItsNumber(UploadCall request, ReceivedForm form) {
    return request.fields().has("totalChunks")
        || form.files().stream().anyMatch(file -> file.field().equals(CHUNK));
  }

  private Upload requireWhole(UploadCall request, ReceivedForm form) {
    access.requireMayBegin(request.call());
    Upload main = form.mainFile().upload();
    UnknownPieces.refuse(request.call().headers(), request.fields(), main.size());
    return main;
  }

  /** Returns the request with the fields for its events, which may follow the files. */
  private UploadCall read(UploadCall request, ReceivedForm form) throws IOException {
    Call call = request.call();
    ChunkFields fields = request.fields();
    Codings.refuseCompression(call::header, "a form");
    DeclaredChecksums declared = DeclaredChecksums.of(call::header, call::trailer);
    DeclaredChecksums.Tally ofForm = declared.begin();
    InputStream body = ofForm.watching(call.body());
    EventFields forEvents = new EventFields(events, request.terms());
    FormReader parts =
        new FormReader(body, requireNonNull(call.header("Content-Type")), settings.maxFormParts());
    for (FormPart part = parts.next(); part != null; part = parts.next()) {
      PeekedStream start =
          part.filename() == null
              ? PeekedStream.of(part.content(), ChunkFields.MAX_BYTES + 1)
              : null;
      if (start == null || isFile(part, start.first(), request.named())) {
        readFile(request, form, part, start == null ? part.content() : start.whole(), declared);
      } else {
        readField(part.name(), start, fields, forEvents);
      }
    }
    body.transferTo(OutputStream.nullOutputStream());
    if (form.files().isEmpty() && ChunkDialect.NUMBERED.isSpokenBy(fields) && fields.has(CHUNK)) {
      // A chunk that consists of a few digits was read as a field, since it looked like Plupload's
      // chunk number.
      form.receive(
          CHUNK,
          null,
          request.newChunk(),
          new ByteArrayInputStream(fields.orEmpty(CHUNK).getBytes(UTF_8)),
          declared.begin());
    }
    if (!declared.isEmpty()) {
      // By the standards a checksum covers the whole form, but a browser can only compute the
      // file's.
      declared.requireEachMatches(List.of(ofForm, form.mainFile().checksums()));
    }
    return request.withFields(forEvents);
  }

  private static void readField(
      String name, PeekedStream value, ChunkFields ofChunk, EventFields forEvents)
      throws IOException {
    if (ofChunk.wants(name)) {
      ofChunk.add(name, value.first());
    }
    if (forEvents.wants(name)) {
      forEvents.add(name, FileNames.decode(value.whole().readNBytes(EventFields.MOST_BYTES + 1)));
    }
  }

  private void readFile(
      UploadCall request,
      ReceivedForm form,
      FormPart part,
      InputStream content,
      DeclaredChecksums declared) {
    Optional<ChunkDialect> dialect = ChunkDialect.of(request.fields());
    String type = Codings.typeOfBytes(part::header);
    Optional<ChunkDialect.Position> position =
        dialect.flatMap(
            spoken -> ChunkRequests.tryToRead(spoken, request.asChunk(part.filename(), type)));
    boolean isChunk = dialect.isPresent() || (request.named() && part.name().equals(CHUNK));
    if (position.isPresent()) {
      form.keepOnce(() -> chunks.expect(request.call(), position.get()));
    } else if (isChunk) {
      chunks.expectWithoutFields(request);
    } else {
      access.requireMayBegin(request.call());
    }
    Upload upload = isChunk ? request.newChunk() : request.newUpload("http");
    position.ifPresent(known -> upload.withWhole(known.file().describe(new Upload("chunks"))));
    form.receive(
        part.name(),
        type,
        upload.withFilename(part.filename()).withType(type),
        DeclaredChecksums.of(part::header).verifying(content),
        declared.begin());
  }

  /**
   * Decides whether a form part with no filename is a file, by its field name or else its content.
   */
  private static boolean isFile(FormPart part, byte[] start, boolean named) {
    if (part.name().equals(CHUNK)) {
      return !new String(start, ISO_8859_1).matches("\\d{1,6}") && (named || part.holdsFile(start));
    }
    return (!named && part.name().equals("upload")) || part.holdsFile(start);
  }

  private void storeChunk(UploadCall request, ReceivedForm form, ChunkDialect dialect)
      throws IOException {
    FormFile part = form.files().isEmpty() ? null : form.files().get(0);
    ChunkDialect.Position position =
        dialect.read(
            part == null
                ? request.asChunk(null, null)
                : request.asChunk(part.upload().filename(), part.type()));
    if (part == null || (dialect == ChunkDialect.NUMBERED && !part.field().equals(CHUNK))) {
      throw Problem.BAD_PARAMETER.because("chunk is missing.");
    }
    if (form.files().size() > 1) {
      throw Problem.BAD_PARAMETER.because(
          "A chunk request must have only one file part, which is the chunk.");
    }
    chunks.store(request.call(), position, part.upload());
  }
}
