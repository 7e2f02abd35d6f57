package org.hashdrop.backup;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.drop.folder.LocalPaths;
import org.hashdrop.store.Workspace;
import org.springframework.util.FileSystemUtils;

/**
 * The target folder of an export. It maps each name to a path inside the folder, or says why it
 * cannot. Names must arrive in the bucket's listing order, which keeps the names of one directory
 * together. Used by one thread.
 */
final class ExportFolder implements AutoCloseable {
  /** Files are written here, and moved to their final paths once they are complete. */
  private static final String WORK = ".hashdrop-export";

  /** Thrown for a name that cannot be given a path of its own. */
  static final class Unusable extends Exception {
    private static final long serialVersionUID = 1L;

    final String finding;

    Unusable(String finding, String detail) {
      super(detail);
      this.finding = finding;
    }
  }

  /**
   * A directory of the export. {@code earlier} has a fingerprint of the exact name of each entry
   * that existed before this run entered the directory.
   */
  private static final class Directory {
    final String name;
    private final long[] earlier;

    Directory(String name, long[] earlier) {
      this.name = name;
      this.earlier = earlier;
    }

    boolean had(String entry) {
      return Arrays.binarySearch(earlier, fingerprint(entry)) >= 0;
    }
  }

  /**
   * The target path of a name. {@code existed} is true if a file with exactly this name was already
   * there, from an earlier run or another program.
   */
  record Place(Path path, boolean existed) {}

  private final LocalPaths paths;
  private final Path work;
  private final List<Directory> entered = new ArrayList<>();

  ExportFolder(Path folder) throws IOException {
    paths =
        new LocalPaths(
            (Files.isDirectory(folder) ? folder : Files.createDirectories(folder)).toRealPath());
    work = paths.root().resolve(WORK);
    FileSystemUtils.deleteRecursively(work);
    Files.createDirectory(work);
    entered.add(new Directory("", entriesOf(paths.root())));
  }

  Path newWorkFile() {
    return work.resolve(Workspace.newId());
  }

  /** Finds the target path of a name, and creates its parent directories. */
  Place placeFor(FileName name) throws Unusable, IOException {
    List<String> segments = List.of(name.text().split("/", -1));
    if (segments.get(0).equalsIgnoreCase(WORK)) {
      throw new Unusable("unwritable", "The export itself uses " + WORK + ".");
    }
    for (int depth = 1; depth < segments.size(); depth++) {
      enter(segments.subList(0, depth));
    }
    entered.subList(segments.size(), entered.size()).clear();
    Path path = pathOf(segments);
    boolean existed = exists(path, name.lastSegment(), entered.get(segments.size() - 1));
    if (existed && !Files.isRegularFile(path, NOFOLLOW_LINKS)) {
      throw new Unusable("conflict", "A folder or a link has this name.");
    }
    return new Place(path, existed);
  }

  private void enter(List<String> segments) throws Unusable, IOException {
    int depth = segments.size();
    String name = segments.get(depth - 1);
    if (depth < entered.size() && entered.get(depth).name.equals(name)) {
      return;
    }
    entered.subList(depth, entered.size()).clear();
    Path path = pathOf(segments);
    if (!exists(path, name, entered.get(depth - 1))) {
      Files.createDirectory(path);
    } else if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
      throw new Unusable(
          "conflict",
          "A file or a link already has the name of its folder " + Json.quote(name) + ".");
    }
    entered.add(new Directory(name, entriesOf(path)));
  }

  /**
   * Rejects a name that would not map to the expected path. Windows reads a backslash or a drive
   * letter as path syntax, and no system accepts a NUL.
   */
  private Path pathOf(List<String> segments) throws Unusable {
    try {
      Path path = paths.resolve(String.join("/", segments));
      if (path.normalize().equals(path)
          && path.startsWith(paths.root())
          && path.getNameCount() == paths.root().getNameCount() + segments.size()) {
        return path;
      }
    } catch (IllegalArgumentException ignored) {
      // Reported by the exception below.
    }
    throw new Unusable("unwritable", "This system cannot have a file of that name.");
  }

  /**
   * If a path exists but its directory did not list that exact name, the file system has matched
   * another name, for example by ignoring case. That is a conflict.
   */
  private static boolean exists(Path path, String name, Directory parent) throws Unusable {
    boolean found = Files.exists(path, NOFOLLOW_LINKS);
    if (found && !parent.had(name)) {
      throw clash();
    }
    return found;
  }

  /**
   * Moves a complete file to its target, unless another name's file has appeared there meanwhile.
   */
  void put(Path workFile, Place place) throws Unusable, IOException {
    if (!place.existed() && Files.exists(place.path(), NOFOLLOW_LINKS)) {
      throw clash();
    }
    Files.move(workFile, place.path(), StandardCopyOption.ATOMIC_MOVE);
  }

  private static Unusable clash() {
    return new Unusable(
        "conflict",
        "This file system cannot tell this name, or its folder, from another name, for example because it ignores case.");
  }

  private static long[] entriesOf(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.mapToLong(entry -> fingerprint(LocalPaths.nameOf(entry))).sorted().toArray();
    } catch (UncheckedIOException e) {
      throw requireNonNull(e.getCause());
    }
  }

  /** In NFC, since some file systems list names in another form than they were given. */
  private static long fingerprint(String name) {
    return Hashing.farmHashFingerprint64().hashUnencodedChars(FileNames.normalize(name)).asLong();
  }

  @Override
  public void close() throws IOException {
    FileSystemUtils.deleteRecursively(work);
  }
}
