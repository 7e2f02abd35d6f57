package org.hashdrop.drop.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.remote.LoginRefused;
import org.springframework.core.NestedExceptionUtils;

/**
 * One login to a server, for one call at a time. Its methods are those of {@link Folder}. They
 * throw {@link FolderAwayException} if the connection is lost, and another IOException if the
 * server refuses the call.
 */
interface RemoteSession extends Closeable {
  void list(String directory, BiConsumer<String, FileState> each) throws IOException;

  /**
   * True if {@link #list} gives only approximate metadata for the file, so {@link #stat} is needed.
   */
  default boolean isListedVaguely(String path) {
    return false;
  }

  Optional<FileState> stat(String path) throws IOException;

  /** The session can be used again once the stream has been read to its end and closed. */
  InputStream open(String path) throws IOException;

  void rename(String from, String to) throws IOException;

  void write(String path, byte[] bytes) throws IOException;

  void delete(String path) throws IOException;

  void makeDirectory(String path) throws IOException;

  void removeDirectory(String path) throws IOException;

  default boolean isOpenForWriting(String path) throws IOException {
    return false;
  }

  /** Reports the folder as unreachable, with the innermost message, since that names the cause. */
  static FolderAwayException away(Throwable failure) {
    if (failure instanceof LoginRefused refusal) {
      return FolderAwayException.wrongSetup(String.valueOf(refusal.getMessage()));
    }
    Throwable root = NestedExceptionUtils.getMostSpecificCause(failure);
    String reason =
        root instanceof UnknownHostException
            ? "its host name is not known"
            : requireNonNullElse(root.getMessage(), root.getClass().getSimpleName());
    return new FolderAwayException(reason, failure);
  }

  /** A raw name's bytes, one to a character, for libraries that are set to ISO-8859-1. */
  static String toWire(String path) {
    return new String(RawNames.bytes(path), ISO_8859_1);
  }

  static String fromWire(String path) {
    return Stream.of(path.split("/", -1))
        .map(name -> RawNames.of(name.getBytes(ISO_8859_1)))
        .collect(Collectors.joining("/"));
  }
}
