package org.hashdrop.drop.folder;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** A folder on this machine, or mounted on it. */
public final class LocalFolder implements Folder {
  private static final int TYPE_BITS = 0xf000;
  private static final int REGULAR = 0x8000;
  private static final int DIRECTORY = 0x4000;

  private final LocalPaths paths;
  private final NameLocks locks;
  private final OpenFiles openFiles;
  private final ChangeHints hints = new ChangeHints();

  /**
   * {@code root} is a real path. Nodes use {@code lockFile} to agree on which node ingests which
   * file.
   */
  public LocalFolder(Path root, String lockFile) {
    paths = new LocalPaths(root);
    locks = new NameLocks(root.resolve(lockFile));
    openFiles = new OpenFiles(root);
  }

  @Override
  public String description() {
    return paths.root().toString();
  }

  @Override
  public String source() {
    return "drop";
  }

  @Override
  public boolean isLocal() {
    return true;
  }

  @Override
  public void list(String directory, BiConsumer<String, FileState> each) throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(paths.resolve(directory))) {
      for (Path entry : entries) {
        listed(entry).ifPresent(state -> each.accept(LocalPaths.nameOf(entry), state));
      }
    } catch (DirectoryIteratorException e) {
      throw requireNonNull(e.getCause());
    }
  }

  private static Optional<FileState> listed(Path entry) {
    try {
      return stateOf(entry);
    } catch (IOException e) {
      return Optional.of(FileState.UNREADABLE);
    }
  }

  @Override
  public Optional<FileState> stat(String path) throws IOException {
    return stateOf(paths.resolve(path));
  }

  private static Optional<FileState> stateOf(Path file) throws IOException {
    try {
      return Optional.of(LocalPaths.UNIX ? unixState(file) : basicState(file));
    } catch (NoSuchFileException gone) {
      return Optional.empty();
    }
  }

  private static FileState unixState(Path file) throws IOException {
    Map<String, Object> found =
        Files.readAttributes(file, "unix:mode,size,lastModifiedTime,ctime,ino", NOFOLLOW_LINKS);
    int type = (int) requireNonNull(found.get("mode")) & TYPE_BITS;
    return new FileState(
        FileState.Kind.of(type == REGULAR, type == DIRECTORY),
        (long) requireNonNull(found.get("size")),
        ((FileTime) requireNonNull(found.get("lastModifiedTime"))).to(NANOSECONDS),
        ((FileTime) requireNonNull(found.get("ctime"))).to(NANOSECONDS),
        (long) requireNonNull(found.get("ino")));
  }

  private static FileState basicState(Path file) throws IOException {
    BasicFileAttributes found =
        Files.readAttributes(file, BasicFileAttributes.class, NOFOLLOW_LINKS);
    return new FileState(
        FileState.Kind.of(found.isRegularFile(), found.isDirectory() && !found.isOther()),
        found.size(),
        found.lastModifiedTime().to(NANOSECONDS),
        0,
        0);
  }

  /** Resolves the path, and fails if any directory in it is a link. */
  private Path inside(String path) throws IOException {
    Path file = paths.resolve(path);
    Path directory = requireNonNull(file.getParent());
    if (!directory.equals(paths.root()) && !directory.toRealPath().equals(directory)) {
      throw new FileSystemException(null, null, "a folder in its path is a link");
    }
    return file;
  }

  @Override
  public InputStream open(String path) throws IOException {
    return Files.newInputStream(inside(path), NOFOLLOW_LINKS);
  }

  @Override
  public void rename(String from, String to) throws IOException {
    Files.move(inside(from), inside(to), StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void write(String path, byte[] bytes) throws IOException {
    Files.write(inside(path), bytes, StandardOpenOption.CREATE_NEW);
  }

  @Override
  public void delete(String path) throws IOException {
    Files.delete(inside(path));
  }

  @Override
  public void makeDirectory(String path) throws IOException {
    Files.createDirectory(inside(path));
  }

  @Override
  public void removeDirectory(String path) throws IOException {
    // Java has no rmdir, and Files.delete would also delete a file.
    Path directory = inside(path);
    if (!Files.isDirectory(directory, NOFOLLOW_LINKS)) {
      throw new NotDirectoryException(path);
    }
    Files.delete(directory);
  }

  @Override
  public Optional<Closeable> tryLock(String name) {
    return locks.tryLock(name);
  }

  @Override
  public boolean isOpenForWriting(String path, FileState state) {
    return openFiles.hasWriter(paths.resolve(path), state.age());
  }

  @Override
  public void watch(String directory) {
    hints.watch(directory, paths.resolve(directory));
  }

  @Override
  public void drainChanges(Consumer<String> each) {
    hints.drain(each);
  }

  @Override
  public void rest() {
    locks.removeFile();
  }

  @Override
  public void close() {
    hints.close();
    locks.removeFile();
  }
}
