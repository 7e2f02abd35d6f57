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
 * Reads a found file. The end of its bytes is reported only if the file is still as it was seen,
 * and is what its markers say, so neither a mix of two states nor a damaged file is ever stored.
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

  /** False if no marker is left to release the file. Those of a claim may be the next file's. */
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

  /** Reads the file to hash it, the first time. */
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
            "The file could not be read to its end (%s), and stays.".formatted(FolderStatus.why(e)),
            e);
      }
    }

    private int readChecked(byte[] into, int offset, int length) throws IOException {
      int count = bytes.read(into, offset, length);
      if (count < 0) {
        // This frees a server's connection for the question that follows.
        close();
      } else {
        position += count;
        digests.forEach(each -> each.update(into, offset, count));
        onBytes.accept(count);
      }
      if (position > file.state().size() || (ended && !isAsSeen())) {
        throw Problem.INCOMPLETE_BODY.because(
            "The file changed while it was read, and will be taken once it rests.");
      }
      if (ended && position < file.state().size()) {
        throw new EOFException("it is shorter than its folder says");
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
     * A mailbox server deletes a file once it has been downloaded, so these bytes are the only
     * ones.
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
