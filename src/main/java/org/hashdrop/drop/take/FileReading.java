package org.hashdrop.drop.take;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.HashingStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.drop.find.FoundFile;
import org.hashdrop.drop.find.Marker;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderStatus;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file from a drop folder. The stream ends normally only if the file is unchanged since it
 * was listed, and matches the checksums in its done files. So a damaged file, or one that changed
 * while it was read, is never stored.
 */
final class FileReading {
  private final Folder folder;
  private final FoundFile file;
  private final BooleanSupplier running;
  private final List<ChecksumMarker> checksums = new ArrayList<>();
  private final Map<String, FileState> markerStates = new HashMap<>();
  private @Nullable Sha256 digest;
  private @Nullable IOException failure;
  private boolean begun;
  private boolean contradicted;

  FileReading(Folder folder, FoundFile file, BooleanSupplier running) {
    this.folder = folder;
    this.file = file;
    this.running = running;
  }

  /**
   * Reads the file's done files, and returns false if they have all gone. They are ignored for a
   * claimed file, since they may belong to the next file with the same name.
   */
  boolean readMarkers() throws IOException {
    boolean inClaim = !file.path().equals(file.origin());
    boolean released = inClaim || file.markers().isEmpty();
    for (Marker marker : file.markers()) {
      Optional<FileState> state = inClaim ? Optional.empty() : folder.stat(marker.path());
      if (state.isPresent()) {
        markerStates.put(marker.path(), state.get());
        released = true;
        ChecksumMarker.read(folder, marker, file.origin()).ifPresent(checksums::add);
      }
    }
    return released;
  }

  List<ChecksumMarker> checksums() {
    return checksums;
  }

  Map<String, FileState> markerStates() {
    return markerStates;
  }

  boolean contradictsMarker() {
    return contradicted;
  }

  boolean hasBegun() {
    return begun;
  }

  @Nullable IOException failure() {
    return failure;
  }

  boolean isHashed() {
    return digest != null;
  }

  /** Returns the file's hash. The first call reads the file. */
  Sha256 digest() throws IOException {
    if (digest == null) {
      digest = hash(open(count -> {}));
    }
    return digest;
  }

  static Sha256 hash(InputStream bytes) throws IOException {
    try (HashingStream hashed = new HashingStream(bytes)) {
      hashed.transferTo(OutputStream.nullOutputStream());
      return hashed.sha256();
    }
  }

  InputStream open(LongConsumer onBytes) throws IOException {
    begun = true;
    return new Source(folder.open(file.path()), onBytes);
  }

  private final class Source extends BulkInputStream {
    private final InputStream bytes;
    private final LongConsumer onBytes;
    private final List<MessageDigest> digests =
        checksums.stream().map(ChecksumMarker::newDigest).toList();
    private long position;
    private boolean ended;

    Source(InputStream bytes, LongConsumer onBytes) {
      this.bytes = bytes;
      this.onBytes = onBytes;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) {
      if (!running.getAsBoolean()) {
        throw Problem.NOT_READY.because("The service is stopping, so the file stays where it is.");
      }
      try {
        return ended ? -1 : readChecked(into, offset, length);
      } catch (IOException e) {
        failure = e;
        throw Problem.INCOMPLETE_BODY.because(
            "The file could not be read to its end (%s), and stays in its folder."
                .formatted(FolderStatus.why(e)),
            e);
      }
    }

    private int readChecked(byte[] into, int offset, int length) throws IOException {
      int count = bytes.read(into, offset, length);
      if (count < 0) {
        // Closing frees the connection to the server for the stat call that follows.
        close();
      } else {
        position += count;
        digests.forEach(each -> each.update(into, offset, count));
        onBytes.accept(count);
      }
      if (position > file.state().size() || (ended && !isAsSeen())) {
        throw Problem.INCOMPLETE_BODY.because(
            "The file changed while it was read, and will be picked up when it stops changing.");
      }
      if (ended && position < file.state().size()) {
        throw new EOFException("it is shorter than its listed size");
      }
      for (int i = 0; ended && i < digests.size(); i++) {
        ProblemException contradiction = checksums.get(i).contradiction(digests.get(i));
        if (contradiction != null) {
          contradicted = true;
          throw contradiction;
        }
      }
      return count;
    }

    /**
     * True if the file is unchanged. A remote file that was read in full may also be gone: a
     * mailbox server deletes a file after its download, so these bytes are the only copy.
     */
    private boolean isAsSeen() throws IOException {
      Optional<FileState> now = folder.stat(file.path());
      return now.isPresent()
          ? now.get().equals(file.state())
          : !folder.isLocal() && position == file.state().size();
    }

    @Override
    public void close() throws IOException {
      if (!ended) {
        ended = true;
        bytes.close();
      }
    }
  }
}
