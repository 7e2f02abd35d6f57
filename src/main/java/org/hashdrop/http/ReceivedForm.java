package org.hashdrop.http;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.camel.util.function.ThrowingConsumer;
import org.hashdrop.check.Rejection;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.body.DeclaredChecksums;
import org.hashdrop.ingest.DistinctNames;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.StoreThreads;
import org.jspecify.annotations.Nullable;

/**
 * A form that has been read to its closing boundary. Its files are hashed but not committed, so an
 * interrupted form stores nothing. Closing it discards the files that were not committed.
 */
final class ReceivedForm implements AutoCloseable {

  /**
   * Above this size, received files are staged in the bucket, so that one form cannot use up the
   * memory budget.
   */
  private static final long MOST_HELD = Sizes.MIB;

  /**
   * A file, the field that it came in, and its checksums of the kinds that the request declares.
   */
  record FormFile(
      String field, @Nullable String type, Upload upload, DeclaredChecksums.Tally checksums) {}

  private final Intake intake;
  private final StoreThreads threads;
  private final List<FormFile> files = new ArrayList<>();
  private @Nullable FileName name;
  private Heartbeats.@Nullable Hold hold;
  private boolean committed;

  ReceivedForm(Intake intake, StoreThreads threads) {
    this.threads = threads;
    this.intake = intake;
  }

  /** Stores the files under this name instead of their own. */
  void nameFiles(FileName recordedName) {
    name = recordedName;
  }

  /** Acquires a hold that lasts until the form is closed, unless the form already has one. */
  void keepOnce(Supplier<Heartbeats.Hold> take) {
    if (hold == null) {
      hold = take.get();
    }
  }

  void receive(
      String field,
      @Nullable String type,
      Upload upload,
      InputStream content,
      DeclaredChecksums.Tally checksums) {
    stageIfHoldingMuch();
    intake.receive(name == null ? upload : upload.withName(name), checksums.watching(content));
    files.add(new FormFile(field, type, upload, checksums));
  }

  private void stageIfHoldingMuch() {
    List<Upload> held = files.stream().map(FormFile::upload).filter(Upload::isHeld).toList();
    if (held.stream().mapToLong(upload -> upload.buffer().reserved()).sum() > MOST_HELD) {
      threads.forEach(held, intake::stage);
    }
  }

  List<FormFile> files() {
    return files;
  }

  /** The file in the field {@code upload}, else the first that has a filename. */
  FormFile mainFile() {
    if (files.isEmpty()) {
      throw Problem.NO_FILE.because(
          "The form has no file. Send one with a filename, as in curl -F upload=@photo.jpg.");
    }
    return files.stream()
        .filter(file -> file.field().equals("upload"))
        .findFirst()
        .or(() -> files.stream().filter(file -> file.upload().filename() != null).findFirst())
        .orElse(files.get(0));
  }

  /** Commits files concurrently, except that files with the same key or name keep their order. */
  List<Receipt> commit(UploadTerms terms, DistinctNames names) {
    List<Upload> uploads = files.stream().map(file -> file.upload().withTerms(terms)).toList();
    names.separate(uploads);
    // Checks run on this thread, so that a slow route or scanner blocks none of the store's
    // threads.
    uploads.forEach(this::check);
    Function<Upload, Object> identity =
        upload -> Objects.<Object>requireNonNullElse(upload.name(), upload.key());
    List<List<Upload>> runs =
        List.copyOf(uploads.stream().collect(Collectors.groupingBy(identity)).values());
    threads.forEach(runs, run -> run.forEach(intake::commit));
    committed = true;
    return uploads.stream().map(Upload::receipt).toList();
  }

  private void check(Upload upload) {
    try {
      intake.check(upload);
    } catch (ProblemException e) {
      if (files.size() == 1 || !Rejection.isCauseOf(e)) {
        throw e;
      }
      throw e.restated(
          e.problem(),
          "No file of the form was stored, because of "
              + Json.quote(upload.filename())
              + ": "
              + e.detail());
    }
  }

  /** Passes the form to {@code work}. If that fails, reports the files already read as refused. */
  void handle(ThrowingConsumer<ReceivedForm, IOException> work) throws IOException {
    try (ReceivedForm form = this) {
      work.accept(form);
    } catch (ProblemException e) {
      files.forEach(file -> intake.refusedWithRequest(file.upload(), e));
      throw e;
    }
  }

  @Override
  public void close() {
    if (hold != null) {
      hold.close();
    }
    if (!committed) {
      threads.forEach(files, file -> intake.discard(file.upload()));
    }
  }
}
