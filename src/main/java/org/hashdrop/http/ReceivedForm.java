package org.hashdrop.http;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.form.FormReader;
import org.hashdrop.http.form.FormReader.FormPart;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.store.StoreThreads;
import org.jspecify.annotations.Nullable;

/**
 * A form that has been read to its closing boundary. Its files are hashed but not committed, so a
 * form that breaks off stores nothing. Closing it discards the files that were not committed.
 */
final class ReceivedForm implements AutoCloseable {
  private static final int MAX_FIELD_BYTES = 4 * Sizes.KIB;

  /** Past this, waiting files move to the bucket, so that one form cannot hold the budget. */
  private static final long MOST_HELD = Sizes.MIB;

  /** A file, and the field that it came in. */
  record FormFile(String field, Upload upload) {}

  private final Intake intake;
  private final StoreThreads threads;
  private final List<FormFile> files = new ArrayList<>();
  private final Map<String, String> fields = new HashMap<>();
  private boolean committed;

  ReceivedForm(Intake intake, StoreThreads threads) {
    this.threads = threads;
    this.intake = intake;
  }

  /**
   * Reads the whole form.
   *
   * @param describe gives the upload for a part that is a file, and null for any other
   * @param wanted the text fields to keep
   */
  void read(FormReader form, Function<FormPart, @Nullable Upload> describe, Set<String> wanted)
      throws IOException {
    for (FormPart part = form.next(); part != null; part = form.next()) {
      Upload upload = describe.apply(part);
      if (upload != null) {
        stageIfHoldingMuch();
        intake.receive(upload, part.content());
        files.add(new FormFile(part.name(), upload));
      } else if (wanted.contains(part.name())) {
        fields.putIfAbsent(part.name(), readField(part));
      }
    }
  }

  private void stageIfHoldingMuch() {
    List<Upload> held = files.stream().map(FormFile::upload).filter(Upload::isHeld).toList();
    if (held.stream().mapToLong(upload -> upload.buffer().reserved()).sum() > MOST_HELD) {
      threads.forEach(held, intake::stage);
    }
  }

  private static String readField(FormPart part) throws IOException {
    byte[] value = part.content().readNBytes(MAX_FIELD_BYTES + 1);
    if (value.length > MAX_FIELD_BYTES) {
      throw Problem.BAD_PARAMETER.because(
          part.name() + " is longer than " + Sizes.describe(MAX_FIELD_BYTES) + ".");
    }
    return FileNames.decode(value);
  }

  List<FormFile> files() {
    return files;
  }

  Map<String, String> fields() {
    return fields;
  }

  /** The file in the field {@code upload}, else the first. */
  Upload mainFile() {
    if (files.isEmpty()) {
      throw Problem.NO_FILE.because(
          "The form has no file. Send one with a filename, as in curl -F upload=@photo.jpg.");
    }
    return files.stream()
        .filter(file -> file.field().equals("upload"))
        .findFirst()
        .orElse(files.get(0))
        .upload();
  }

  /** Commits several files at a time, but those with one key or one name in their order. */
  List<Receipt> commit(Function<Upload, Object> identity) {
    List<Upload> uploads = files.stream().map(FormFile::upload).toList();
    List<List<Upload>> runs =
        List.copyOf(uploads.stream().collect(Collectors.groupingBy(identity)).values());
    threads.forEach(runs, run -> run.forEach(intake::commit));
    committed = true;
    return uploads.stream().map(Upload::receipt).toList();
  }

  @Override
  public void close() {
    if (!committed) {
      threads.forEach(files, file -> intake.discard(file.upload()));
    }
  }
}
