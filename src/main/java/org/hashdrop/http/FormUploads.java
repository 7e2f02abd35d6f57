package org.hashdrop.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.hashdrop.content.FileName;
import org.hashdrop.content.HashingStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.http.ReceivedForm.FormFile;
import org.hashdrop.http.access.Caller;
import org.hashdrop.http.form.FormReader;
import org.hashdrop.http.form.FormReader.FormPart;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.HttpSettings;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.resumable.ChunkUploads;
import org.hashdrop.resumable.ChunkedFile;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.StoreThreads;
import org.jspecify.annotations.Nullable;

/**
 * Takes multipart forms: whole files at {@code /uploads}, named files and chunks at {@code
 * /upload}.
 */
@HttpComponent
final class FormUploads {
  private static final String CHUNK = "chunk";
  private static final Set<String> CHUNK_FIELDS =
      Set.of("fileName", "chunkNumber", "totalChunks", "uploadId", "sha256");

  @JsonInclude(JsonInclude.Include.NON_NULL)
  private record Answer(
      @JsonUnwrapped @Nullable Receipt receipt,
      @Nullable Boolean complete,
      @Nullable List<Receipt> files) {}

  private final Intake intake;
  private final RawUploads raw;
  private final ChunkUploads chunks;
  private final HttpSettings settings;
  private final StoreThreads threads;

  FormUploads(
      Intake intake,
      RawUploads raw,
      ChunkUploads chunks,
      HttpSettings settings,
      StoreThreads threads) {
    this.intake = intake;
    this.raw = raw;
    this.chunks = chunks;
    this.settings = settings;
    this.threads = threads;
  }

  /** {@code POST /uploads}, whose body may or may not be a form. */
  void store(Call call) throws IOException {
    if (mediaType(call).equals("application/x-www-form-urlencoded")) {
      throw Problem.AMBIGUOUS_BODY.because(
          "A form-encoded POST could be fields or a file. Use multipart (curl -F upload=@file) or PUT (curl -T file).");
    }
    if (!isForm(call)) {
      raw.store(call);
      return;
    }
    try (ReceivedForm form = new ReceivedForm(intake, threads)) {
      read(call, form, "upload", Set.of());
      commitAll(call, form, Upload::key, null);
    }
  }

  private void read(Call call, ReceivedForm form, String fileField, Set<String> fields)
      throws IOException {
    Sha256 declared = Parameters.reprDigest(call.header("Repr-Digest"));
    HashingStream hashed = new HashingStream(call.body());
    InputStream body = declared == null ? call.body() : hashed;
    FormReader parts =
        new FormReader(body, requireNonNull(call.header("Content-Type")), settings.maxFormParts());
    form.read(parts, part -> fileOrNull(call, part, fileField), fields);
    body.transferTo(OutputStream.nullOutputStream());
    // By RFC 9530 the digest is the whole form's, but a browser can only know the file's.
    if (declared != null
        && !declared.equals(form.mainFile().sha256())
        && !declared.equals(hashed.sha256())) {
      throw Problem.DIGEST_MISMATCH.because(
          "Repr-Digest matches neither the file nor the whole form. Nothing was stored.");
    }
  }

  /** {@code POST /upload}. */
  void storeNamedOrChunk(Call call) throws IOException {
    if (!isForm(call)) {
      throw Problem.BAD_FORM.because(
          "POST /upload takes multipart/form-data. For a raw body use PUT /files/<name>.");
    }
    try (ReceivedForm form = new ReceivedForm(intake, threads)) {
      read(call, form, CHUNK, CHUNK_FIELDS);
      Optional<Upload> chunk =
          form.files().stream()
              .filter(file -> file.field().equals(CHUNK))
              .map(FormFile::upload)
              .findFirst();
      if (chunk.isPresent()
          || form.fields().containsKey("chunkNumber")
          || form.fields().containsKey("totalChunks")) {
        storeChunk(call, form, chunk);
      } else {
        form.files()
            .forEach(
                file ->
                    file.upload()
                        .withName(
                            new FileName(
                                Parameters.required(
                                    "A file's filename", file.upload().filename()))));
        commitAll(call, form, upload -> requireNonNull(upload.filename()), true);
      }
    }
  }

  private void storeChunk(Call call, ReceivedForm form, Optional<Upload> chunk) throws IOException {
    Map<String, String> fields = form.fields();
    FileName name = new FileName(Parameters.required("fileName", fields.get("fileName")));
    int total =
        (int)
            Parameters.number("totalChunks", fields.get("totalChunks"), 1, ChunkedFile.MAX_CHUNKS);
    int number = (int) Parameters.number("chunkNumber", fields.get("chunkNumber"), 0, total - 1L);
    String sha256 = fields.getOrDefault("sha256", "");
    if (chunk.isEmpty() || form.files().size() > 1) {
      throw Problem.BAD_PARAMETER.because(
          chunk.isEmpty() ? "chunk is missing." : "A request takes one file part, called chunk.");
    }
    ChunkedFile file =
        new ChunkedFile(
            Caller.current().id(),
            name,
            total,
            fields.getOrDefault("uploadId", ""),
            sha256.isEmpty() ? null : Sha256.parse(sha256, "sha256"));
    Optional<Receipt> receipt = chunks.accept(file, number, chunk.get());
    call.sendJson(new Answer(receipt.orElse(null), receipt.isPresent(), null));
  }

  private void commitAll(
      Call call, ReceivedForm form, Function<Upload, Object> identity, @Nullable Boolean complete)
      throws IOException {
    Upload main = form.mainFile();
    List<Receipt> receipts = form.commit(identity);
    call.sendJson(new Answer(main.receipt(), complete, receipts));
  }

  /** A part is a file if it has a filename, or is in the field that always holds one. */
  private static @Nullable Upload fileOrNull(Call call, FormPart part, String fileField) {
    if (part.filename() == null && !part.name().equals(fileField)) {
      return null;
    }
    boolean chunk = fileField.equals(CHUNK) && part.name().equals(CHUNK);
    return new Upload(chunk ? "chunks" : "http")
        .withFilename(part.filename())
        .withType(part.type())
        .withSizeBound(call.bodyLength())
        .withFragment(chunk)
        .withRepair(RawUploads.asksForRepair(call));
  }

  private static boolean isForm(Call call) {
    return mediaType(call).equals("multipart/form-data");
  }

  private static String mediaType(Call call) {
    return ContentTypes.essence(requireNonNullElse(call.header("Content-Type"), ""));
  }
}
