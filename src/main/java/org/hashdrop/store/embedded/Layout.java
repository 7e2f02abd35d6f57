package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import org.hashdrop.content.SetupException;

/** The store's internal files, which no key maps to, and their setup and recovery at startup. */
final class Layout {
  private static final String OWN = ".hashdrop";
  private static final String FORMAT = OWN + "/format";
  static final String WORK = OWN + "/work";
  private static final String VERSION = "hashdrop embedded store 1";

  static final String METADATA = OWN + "/metadata";
  static final String UPLOADS = OWN + "/uploads";

  private final Volume volume;
  private volatile boolean prepared;

  Layout(Volume volume) {
    this.volume = volume;
  }

  /** A file that is being written. Closing removes it, unless it was moved away. */
  record WorkFile(Volume volume, String path) implements Closeable {
    WorkFile(Volume volume) {
      this(volume, WORK + "/" + UUID.randomUUID());
    }

    @Override
    public void close() throws IOException {
      volume.delete(path);
    }
  }

  /** Runs before each request, so that a volume that was unavailable is set up or repaired. */
  void prepare() throws IOException {
    if (!prepared) {
      // Connect outside the lock, so that requests do not queue up for an unreachable server.
      volume.exists("");
      prepareOnce();
    }
    volume.settle();
  }

  /** Fails if the directory was removed or its share is no longer mounted. */
  void checkPresent() throws IOException {
    if (!volume.exists(FORMAT)) {
      throw new Volume.AwayException(FORMAT + " is gone from " + volume.location(), null);
    }
  }

  private synchronized void prepareOnce() throws IOException {
    if (prepared) {
      return;
    }
    boolean marked = volume.exists(FORMAT);
    SetupException.require(
        !marked || volume.readText(FORMAT).strip().equals(VERSION),
        "The store in %s has a format that this version cannot read; use the version that wrote it."
            .formatted(volume.location()));
    for (String directory : List.of("", OWN, WORK, METADATA, UPLOADS)) {
      volume.makeDirectory(directory);
    }
    for (String name : volume.names(WORK)) {
      StepwiseReplacement.restore(volume, WORK + "/" + name);
    }
    for (String name : volume.names(WORK)) {
      volume.delete(WORK + "/" + name);
    }
    // Write the file even if it exists, to find out now whether the store is writable.
    try (WorkFile marker = new WorkFile(volume)) {
      volume.create(marker.path(), (VERSION + "\n").getBytes(UTF_8));
      if (!marked) {
        volume.rename(marker.path(), FORMAT);
      }
    } catch (Volume.FullException e) {
      // A full store still serves and deletes.
      if (!marked) {
        throw e;
      }
    }
    volume.syncDirectory(OWN);
    volume.syncDirectory("");
    for (String id : volume.names(UPLOADS)) {
      OpenUpload.removeIfBroken(volume, id);
    }
    tidy("tmp");
    tidy(METADATA + "/tmp");
    prepared = true;
  }

  /** Removes empty directories, and metadata whose object is gone. */
  private void tidy(String directory) throws IOException {
    for (String name : volume.names(directory)) {
      String path = directory + "/" + name;
      String piece = KeyPaths.pieceOf(name);
      if (!KeyPaths.isNameOf(piece, name)) {
        continue;
      }
      if (KeyPaths.isDirectory(piece)) {
        tidy(path);
      } else if (path.startsWith(METADATA)
          && !volume.exists(path.substring(METADATA.length() + 1))) {
        volume.delete(path);
      }
    }
    volume.removeDirectory(directory);
  }
}
