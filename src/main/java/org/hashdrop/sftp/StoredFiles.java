package org.hashdrop.sftp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Iterators;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.download.ContentReader;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.names.MadeFolders;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.NameLevels;
import org.hashdrop.names.NameLevels.Entry;
import org.hashdrop.names.Version;
import org.hashdrop.retention.Erasure;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.trail.Action;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Component;

/** Shows names as files in folders, and changes them as a file system would. */
@Component
@Lazy
final class StoredFiles {
  private static final Comparator<Entry> KEY_ORDER =
      Comparator.comparing(
          entry -> (FileName.escape(bareName(entry)) + "/").getBytes(UTF_8),
          Arrays::compareUnsigned);

  private final NameIndex names;
  private final NameLevels levels;
  private final MadeFolders folders;
  private final ContentReader reader;
  private final Intake intake;
  private final Erasure erasure;

  StoredFiles(
      NameIndex names,
      NameLevels levels,
      MadeFolders folders,
      ContentReader reader,
      Intake intake,
      Erasure erasure) {
    this.names = names;
    this.levels = levels;
    this.folders = folders;
    this.reader = reader;
    this.intake = intake;
    this.erasure = erasure;
  }

  /** The entry's name, without a folder's trailing slash. */
  static String bareName(Entry entry) {
    return CharMatcher.is('/').trimTrailingFrom(entry.name());
  }

  Optional<Version> newest(FileName name) {
    return names.newest(name);
  }

  /** A name that is both a file and a folder is a file. */
  Optional<FileFacts> find(FileName name) {
    return levels
        .find(name)
        .map(entry -> FileFacts.of(entry.version()))
        .or(() -> folders.has(name) ? Optional.of(FileFacts.ofFolder()) : Optional.empty());
  }

  /**
   * A folder's entries. One name may come several times in a row, first as a file.
   *
   * @param after the bare name of the last entry that the caller has, or empty
   */
  Iterator<Entry> list(String prefix, String after) {
    Stream<Entry> made = folders.list(prefix, after).map(name -> new Entry(name + "/", null));
    Stream<Entry> named = levels.list(prefix, prefix, after.isEmpty() ? "" : after + "/");
    return Iterators.mergeSorted(
        List.of(named.iterator(), made.iterator()),
        KEY_ORDER.thenComparing(entry -> entry.version() == null));
  }

  /**
   * Refuses a file that would hide a folder. To save a lookup, only names with no extension are
   * checked.
   */
  void requireNoFolder(InboxPath path, FileName name) {
    if (FileNames.extension(name.text()).isEmpty()
        && find(name).filter(FileFacts::folder).isPresent()) {
      throw Problem.BAD_NAME.because(path.quoted() + " is a folder; add the file's name.");
    }
  }

  /** Returns the target name of a rename. A refusal is reported as a refused upload. */
  FileName newName(Partner partner, InboxPath path) {
    try {
      FileName name = partner.writable(path);
      requireNoFolder(path, name);
      return name;
    } catch (ProblemException e) {
      throw partner.refused(path, e);
    }
  }

  void makeFolder(Partner partner, InboxPath path) {
    if (path.isRoot() || find(partner.nameOf(path)).isPresent()) {
      throw path.taken();
    }
    // Parent folders are recorded too. Otherwise a parent would disappear with its last file, and
    // hide this folder.
    for (InboxPath each = path; !each.isRoot(); each = each.parent()) {
      folders.add(partner.writable(each));
    }
  }

  /**
   * Removes an empty folder. A folder that was never explicitly created has already disappeared
   * with its last file, and removing it is not an error.
   */
  void removeFolder(Partner partner, InboxPath path) {
    FileName name = partner.writable(path);
    if (names.newest(name).isPresent()) {
      // rclone tries RMDIR after a denied REMOVE, and shows only this response.
      throw Problem.PRECONDITION_FAILED.because(
          path.quoted()
              + " is a file, and removing it needs \"rm\" and an admin token of the inbox.");
    }
    if (list(partner.prefixOf(path), "").hasNext()) {
      throw Problem.PRECONDITION_FAILED.because(path.quoted() + " is not an empty folder.");
    }
    folders.remove(name);
  }

  void remove(Partner partner, InboxPath path) {
    FileName name = partner.nameOf(path);
    Version newest = names.newest(name).orElseThrow(path::notFound);
    if (!partner.mayDelete(name)) {
      throw partner.denied(name, "Removing a stored file needs an admin token of the inbox.");
    }
    erasure.deleteUpTo(newest);
    partner.record(Action.DELETED, newest, null);
  }

  /**
   * Stores the newest version under the new name, with the same checks as an upload, and then
   * removes the old name.
   */
  void rename(Partner partner, InboxPath from, InboxPath to, boolean mayReplace) {
    Version moved = movable(partner, from);
    FileName name = newName(partner, to);
    if (name.equals(moved.name())) {
      return;
    }
    boolean replaces = names.newest(name).isPresent();
    if (replaces && !mayReplace) {
      throw to.taken();
    }
    Content content = reader.byName(moved.name(), moved.key().sha256());
    Upload upload =
        partner.upload(name).withMove().withDigest(moved.key().sha256()).withLength(moved.size());
    if (FileNames.extension(name.text()).equals(moved.key().extension())) {
      upload.withType(content.contentType());
    }
    // A drop folder that polls this server moves processed files into .hashdrop/ and .done/. Such a
    // move is not a new file, so it is not announced.
    if (to.isInHiddenFolder()) {
      upload.withoutAnnouncement();
    }
    // The file keeps its timestamp, unless it replaces a file: it must then be the newer version.
    if (!replaces) {
      upload.withVersionTime(moved.modified());
    }
    try (InputStream bytes = reader.open(content, 0, content.size())) {
      intake.store(upload, bytes);
    } catch (IOException e) {
      throw ProblemException.from(e);
    }
    erasure.deleteUpTo(moved);
    partner.record(Action.DELETED, moved, "Renamed to " + Json.quote(name.text()) + ".");
  }

  private Version movable(Partner partner, InboxPath path) {
    FileName name = partner.nameOf(path);
    Optional<Version> newest = names.newest(name);
    if (newest.isEmpty()) {
      throw find(name).isEmpty()
          ? path.notFound()
          : Problem.METHOD_NOT_ALLOWED.because("A folder cannot be renamed; rename its files.");
    }
    if (!partner.mayDelete(name)) {
      throw partner.denied(
          name,
          "The file is already stored under its original name, and renaming it needs an admin token of the inbox. Upload it as <name>.filepart, or ask the operator to add its suffix to UPLOAD_SFTP_TEMP_SUFFIXES.");
    }
    return newest.get();
  }
}
