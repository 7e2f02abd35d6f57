package org.hashdrop.store.embedded;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/** A directory of this machine, or of a share that is mounted on it. */
final class LocalVolume implements Volume {
  private static final int WRITE_BYTES = 128 * 1024;
  private static final int READ_BYTES = 64 * 1024;

  private final Path root;

  private LocalVolume(Path root) {
    this.root = root;
  }

  /** Creates the directory if it does not exist. Its parent must exist. */
  static LocalVolume in(Path root) throws IOException {
    LocalVolume volume = new LocalVolume(root);
    if (!Files.isDirectory(root)) {
      Files.createDirectory(root);
      volume.syncDirectory("..");
    }
    return volume;
  }

  @Override
  public String location() {
    return root.toString();
  }

  @Override
  public Optional<Stat> stat(String path) throws IOException {
    try {
      var file = Files.readAttributes(root.resolve(path), BasicFileAttributes.class);
      return Optional.of(
          new Stat(
              file.isRegularFile(),
              file.size(),
              file.lastModifiedTime().toInstant(),
              Objects.hashCode(file.fileKey())));
    } catch (NoSuchFileException absent) {
      return Optional.empty();
    }
  }

  @Override
  public void scan(String directory, Consumer<String> names) throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(root.resolve(directory))) {
      for (Path entry : entries) {
        names.accept(entry.getFileName().toString());
      }
    } catch (NoSuchFileException | NotDirectoryException absent) {
      // A missing directory has no entries.
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
  }

  @Override
  public InputStream read(String path, long offset) throws IOException {
    FileChannel file = FileChannel.open(root.resolve(path), READ);
    try {
      int buffer = (int) Math.max(1, Math.min(READ_BYTES, file.size() - offset));
      return new BufferedInputStream(Channels.newInputStream(file.position(offset)), buffer);
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  @Override
  public void create(String path, InputStream bytes, long length) throws IOException {
    try (FileChannel file = FileChannel.open(root.resolve(path), WRITE, CREATE_NEW)) {
      fill(file, bytes, length);
    } catch (IOException e) {
      throw explain(e);
    }
  }

  @Override
  public void write(String path, long offset, InputStream bytes, long length) throws IOException {
    try (FileChannel file = FileChannel.open(root.resolve(path), WRITE)) {
      fill(file.position(offset), bytes, length);
    } catch (IOException e) {
      throw explain(e);
    }
  }

  private static void fill(FileChannel file, InputStream bytes, long length) throws IOException {
    byte[] buffer = new byte[(int) Math.min(WRITE_BYTES, length + 1)];
    int count;
    while ((count = bytes.readNBytes(buffer, 0, buffer.length)) > 0) {
      ByteBuffer chunk = ByteBuffer.wrap(buffer, 0, count);
      while (chunk.hasRemaining()) {
        file.write(chunk);
      }
    }
    file.force(true);
  }

  @Override
  public void trim(String path, long size) throws IOException {
    try (FileChannel file = FileChannel.open(root.resolve(path), WRITE)) {
      file.truncate(size);
      Files.setLastModifiedTime(root.resolve(path), FileTime.from(Instant.now()));
      file.force(true);
    }
  }

  @Override
  public void rename(String from, String to) throws IOException {
    try {
      Files.move(root.resolve(from), root.resolve(to), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw explain(e);
    }
  }

  @Override
  public boolean link(String existing, String link) throws IOException {
    try {
      Files.createLink(root.resolve(link), root.resolve(existing));
      return true;
    } catch (UnsupportedOperationException | FileSystemException refused) {
      return false;
    }
  }

  @Override
  public void delete(String path) throws IOException {
    Files.deleteIfExists(root.resolve(path));
  }

  @Override
  public void makeDirectory(String directory) throws IOException {
    try {
      Files.createDirectory(root.resolve(directory));
    } catch (FileAlreadyExistsException there) {
      // Another writer created it. If it is a file instead, the next step fails.
    } catch (IOException e) {
      throw explain(e);
    }
  }

  @Override
  public boolean removeDirectory(String directory) {
    try {
      Path path = root.resolve(directory);
      return Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS) && Files.deleteIfExists(path);
    } catch (IOException notEmpty) {
      return false;
    }
  }

  @Override
  public void syncDirectory(String directory) throws IOException {
    try (FileChannel entries = FileChannel.open(root.resolve(directory), READ)) {
      entries.force(true);
    } catch (AccessDeniedException windows) {
      // Windows cannot open a directory.
    } catch (IOException e) {
      // Some network and FUSE file systems have no such call.
      if (!mentions(e, "Invalid argument") && !mentions(e, "not supported")) {
        throw explain(e);
      }
    }
  }

  /**
   * Detects a full disk. Java gives no error number, and the message depends on the locale, so the
   * free space is checked too.
   */
  private IOException explain(IOException e) {
    boolean full =
        mentions(e, "No space left")
            || mentions(e, "quota exceeded")
            || (!(e instanceof NoSuchFileException || e instanceof AccessDeniedException)
                && root.toFile().getTotalSpace() > 0
                && root.toFile().getUsableSpace() < NEARLY_FULL_BYTES);
    return full ? new FullException(e) : e;
  }

  private static boolean mentions(IOException e, String text) {
    return String.valueOf(e.getMessage()).contains(text);
  }

  @Override
  public void close() {}
}
