package org.hashdrop.backup;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import org.hashdrop.content.Finding;
import org.hashdrop.content.HashingStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.SetupException;
import org.hashdrop.download.ContentReader;
import org.hashdrop.drop.folder.FolderStatus;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.store.Contents;
import org.hashdrop.store.StoreThreads;
import org.springframework.stereotype.Component;

/**
 * Writes the newest version of each name to a folder. A file gets its final name only after it is
 * verified.
 */
@Internal
@Component("folderExport")
public final class Export {
  private static final int BATCH = 64;

  private record Job(Version version, ExportFolder.Place place, Path workFile) {}

  /** One step of one file's export. */
  private interface Step {
    void run() throws IOException, ExportFolder.Unusable;
  }

  private final NameIndex names;
  private final ContentReader reader;
  private final StoreThreads threads;

  Export(NameIndex names, ContentReader reader, StoreThreads threads) {
    this.names = names;
    this.reader = reader;
    this.threads = threads;
  }

  public void run(Path target, String prefix, CopyListener listener) {
    try (ExportFolder folder = new ExportFolder(target)) {
      PeekingIterator<Version> rest =
          Iterators.peekingIterator(names.list(prefix, null).iterator());
      while (rest.hasNext()) {
        List<Job> jobs = new ArrayList<>();
        while (rest.hasNext() && jobs.size() < BATCH) {
          Version version = requireNonNull(rest.next());
          boolean isAlsoFolder =
              rest.hasNext()
                  && requireNonNull(rest.peek())
                      .name()
                      .text()
                      .startsWith(version.name().text() + "/");
          attempt(
              version,
              listener,
              () ->
                  jobs.add(
                      new Job(
                          version, placeFor(version, isAlsoFolder, folder), folder.newWorkFile())));
        }
        List<Boolean> fetched =
            threads.map(jobs, job -> attempt(job.version(), listener, () -> fetch(job)));
        for (int i = 0; i < jobs.size(); i++) {
          Job job = jobs.get(i);
          if (fetched.get(i)) {
            attempt(job.version(), listener, () -> finish(job, folder, listener));
          }
          Files.deleteIfExists(job.workFile());
        }
      }
    } catch (IOException e) {
      throw new SetupException(
          "The folder %s cannot be written: %s.".formatted(target, FolderStatus.why(e)), e);
    }
  }

  /**
   * If a name is both a file and a folder, the folder is exported, since it may hold many files.
   */
  private static ExportFolder.Place placeFor(
      Version version, boolean isAlsoFolder, ExportFolder folder)
      throws IOException, ExportFolder.Unusable {
    if (isAlsoFolder) {
      throw new ExportFolder.Unusable("conflict", "A folder has this name.");
    }
    return folder.placeFor(version.name());
  }

  /** Downloads to the work file, unless the target already has the right content. */
  private void fetch(Job job) throws IOException {
    Version version = job.version();
    if (job.place().existed() && isCopyOf(job.place().path(), version)) {
      return;
    }
    Contents.Content content = reader.byVersion(version);
    try (InputStream bytes = reader.open(content, 0, content.size());
        FileChannel file =
            FileChannel.open(
                job.workFile(), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      bytes.transferTo(Channels.newOutputStream(file));
      file.force(true);
    }
    Files.setLastModifiedTime(job.workFile(), FileTime.from(version.modified()));
  }

  private static boolean isCopyOf(Path file, Version version) throws IOException {
    if (Files.size(file) != version.size()) {
      return false;
    }
    try (HashingStream bytes = new HashingStream(Files.newInputStream(file, NOFOLLOW_LINKS))) {
      bytes.transferTo(OutputStream.nullOutputStream());
      return bytes.sha256().equals(version.key().sha256());
    }
  }

  private static void finish(Job job, ExportFolder folder, CopyListener listener)
      throws IOException, ExportFolder.Unusable {
    if (Files.exists(job.workFile())) {
      folder.put(job.workFile(), job.place());
    }
    listener.copied(job.version().size());
  }

  /** False if the file is left out. An outage of the store ends the export. */
  private boolean attempt(Version version, CopyListener listener, Step step) {
    String finding;
    String detail;
    try {
      step.run();
      return true;
    } catch (ExportFolder.Unusable e) {
      finding = e.finding;
      detail = String.valueOf(e.getMessage());
    } catch (IOException e) {
      finding = "unwritable";
      detail = "The file cannot be written: " + FolderStatus.why(e) + ".";
    } catch (ProblemException e) {
      if (!names.has(version)) {
        // It has expired, or was deleted, since it was listed.
        return false;
      }
      finding =
          e.problem() == Problem.GONE
              ? "dangling"
              : e.problem() == Problem.DAMAGED ? "damaged" : "unreadable";
      detail = e.detail();
    }
    listener.failed(new Finding(finding, version.key().toString(), version.name().text(), detail));
    return false;
  }
}
