package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import org.hashdrop.content.ByteRange;
import org.hashdrop.store.embedded.Layout.WorkFile;
import org.hashdrop.store.embedded.Volume.Stat;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/**
 * One multipart upload. S3 parts are written straight to their offset in one data file, so
 * completing is a rename and each byte is written once. If a part's range is already in use, as
 * when the part is sent again, the part gets a file of its own. Acknowledged bytes are never
 * overwritten.
 */
final class OpenUpload {
  private static final String DESCRIPTION = "upload";
  private static final String DATA = "data";
  private static final String KEY = "key: ";

  /** What an upload was created with. */
  record Description(String key, Metadata metadata, Instant initiated) {}

  private final Volume volume;
  private final String id;
  private final Description description;

  @GuardedBy("this")
  private final TreeMap<Integer, StoredPart> parts = new TreeMap<>();

  @GuardedBy("this")
  private final PartOffsets places = new PartOffsets();

  @GuardedBy("this")
  private boolean ended;

  private OpenUpload(Volume volume, String id, Description description) {
    this.volume = volume;
    this.id = id;
    this.description = description;
  }

  static void create(Volume volume, String id, String key, Metadata metadata) throws IOException {
    String text = KEY + URLEncoder.encode(key, UTF_8) + "\n" + metadata.format();
    try (WorkFile work = new WorkFile(volume)) {
      volume.create(work.path(), text.getBytes(UTF_8));
      volume.makeDirectory(directory(id));
      volume.create(path(id, DATA), new byte[0]);
      volume.rename(work.path(), path(id, DESCRIPTION));
    } catch (Volume.FullException e) {
      remove(volume, id);
      throw e;
    }
    volume.syncDirectory(directory(id));
    volume.syncDirectory(Layout.UPLOADS);
  }

  static Optional<Description> describe(Volume volume, String id) throws IOException {
    try {
      String text = volume.readText(path(id, DESCRIPTION));
      return text.lines()
          .findFirst()
          .filter(line -> line.startsWith(KEY))
          .map(line -> URLDecoder.decode(line.substring(KEY.length()), UTF_8))
          .map(key -> new Description(key, Metadata.parse(text), initiated(id)));
    } catch (NoSuchFileException ended) {
      return Optional.empty();
    }
  }

  static OpenUpload load(Volume volume, String id) throws IOException {
    var upload =
        new OpenUpload(volume, id, describe(volume, id).orElseThrow(S3Errors::noSuchUpload));
    upload.restore(volume.names(directory(id)));
    return upload;
  }

  private synchronized void restore(List<String> fileNames) {
    for (StoredPart part :
        fileNames.stream().flatMap(name -> StoredPart.parse(name).stream()).toList()) {
      parts.merge(part.number(), part, (a, b) -> a.stamp() > b.stamp() ? a : b);
    }
    for (StoredPart part : parts.values()) {
      if (part.offset() != null) {
        places.restore(part.number(), new ByteRange(part.offset(), part.offset() + part.size()));
      }
    }
  }

  /** Removes an upload whose creation, completion or abort was interrupted by a crash. */
  static void removeIfBroken(Volume volume, String id) throws IOException {
    if (isId(id) && !(volume.exists(path(id, DESCRIPTION)) && volume.exists(path(id, DATA)))) {
      remove(volume, id);
    }
  }

  /** The time comes first, so that ids sort by age as they do on S3. */
  static String newId() {
    return Instant.now().toEpochMilli() + "-" + UUID.randomUUID();
  }

  static boolean isId(String text) {
    return text.matches("\\d{1,15}-[0-9a-f-]{36}");
  }

  private static Instant initiated(String id) {
    return Instant.ofEpochMilli(Long.parseLong(id.substring(0, id.indexOf('-'))));
  }

  String key() {
    return description.key();
  }

  synchronized boolean hasEnded() {
    return ended;
  }

  synchronized List<StoredPart> parts() {
    checkOpen();
    return List.copyOf(parts.values());
  }

  StoredPart putPart(int number, InputStream bytes, long length) throws IOException {
    ByteRange place = reserve(number, length);
    try (WorkFile work = new WorkFile(volume)) {
      if (place == null) {
        volume.create(work.path(), bytes, length);
        return commit(work, number, length, null);
      }
      try {
        volume.write(path(id, DATA), place.start(), bytes, length);
        volume.create(work.path(), new byte[0]);
      } catch (Volume.AwayException e) {
        // Writes may still be on their way to the server, so the range stays reserved.
        throw e;
      } catch (IOException | RuntimeException e) {
        giveUp(number, e);
        throw e;
      }
      return commit(work, number, length, place.start());
    }
  }

  private synchronized @Nullable ByteRange reserve(int number, long length) {
    checkOpen();
    return places.reserve(number, length);
  }

  private synchronized void giveUp(int number, Exception failure) {
    places.release(number);
    try {
      if (!ended && volume.stat(path(id, DATA)).map(Stat::size).orElse(0L) > places.end()) {
        volume.trim(path(id, DATA), places.end());
      }
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
  }

  private synchronized StoredPart commit(
      WorkFile work, int number, long size, @Nullable Long offset) throws IOException {
    checkOpen();
    StoredPart old = parts.get(number);
    long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    var part =
        new StoredPart(number, old == null ? now : Math.max(now, old.stamp() + 1), size, offset);
    volume.rename(work.path(), path(id, part.fileName()));
    volume.syncDirectory(directory(id));
    parts.put(number, part);
    if (old != null) {
      if (old.offset() != null) {
        places.release(number);
      }
      volume.delete(path(id, old.fileName()));
    }
    return part;
  }

  synchronized Stat complete(List<CompletedPart> wanted, ObjectFiles objects) throws IOException {
    checkOpen();
    List<StoredPart> chosen = new ArrayList<>();
    for (CompletedPart asked : wanted) {
      StoredPart part = parts.get(asked.partNumber());
      if (part == null || !part.eTag().equals(asked.eTag())) {
        throw S3Errors.invalidPart();
      }
      chosen.add(part);
    }
    long dataSize = volume.stat(path(id, DATA)).orElseThrow(S3Errors::noSuchUpload).size();
    if (chosen.stream().anyMatch(part -> part.reachesPast(dataSize))) {
      throw new ExactStream.ShortFileException();
    }
    boolean inPlace = areInPlace(chosen);
    try (WorkFile work = new WorkFile(volume)) {
      String target = inPlace ? path(id, DATA) : work.path();
      if (!inPlace) {
        volume.create(target, new byte[0]);
      }
      long size = 0;
      for (StoredPart part : chosen) {
        if (!inPlace || part.offset() == null) {
          copy(part, target, size);
        }
        size += part.size();
      }
      volume.trim(target, size);
      Stat stat = objects.publish(target, key(), description.metadata());
      abort();
      return stat;
    }
  }

  /** Whether the data file can become the object: no part is misplaced, unused or being written. */
  @GuardedBy("this")
  private boolean areInPlace(List<StoredPart> chosen) {
    long at = 0;
    int placed = 0;
    for (StoredPart part : chosen) {
      if (part.offset() != null) {
        placed++;
        if (part.offset() != at) {
          return false;
        }
      }
      at += part.size();
    }
    return placed == places.count();
  }

  private void copy(StoredPart part, String target, long at) throws IOException {
    Long offset = part.offset();
    String source = path(id, offset == null ? part.fileName() : DATA);
    try (var bytes =
        new ExactStream(volume.read(source, offset == null ? 0 : offset), part.size())) {
      volume.write(target, at, bytes, part.size());
    }
  }

  synchronized void abort() throws IOException {
    checkOpen();
    volume.delete(path(id, DESCRIPTION));
    ended = true;
    remove(volume, id);
  }

  @GuardedBy("this")
  private void checkOpen() {
    if (ended) {
      throw S3Errors.noSuchUpload();
    }
  }

  private static void remove(Volume volume, String id) throws IOException {
    for (String name : volume.names(directory(id))) {
      volume.delete(path(id, name));
    }
    volume.removeDirectory(directory(id));
    volume.syncDirectory(Layout.UPLOADS);
  }

  private static String directory(String id) {
    return Layout.UPLOADS + "/" + id;
  }

  private static String path(String id, String name) {
    return directory(id) + "/" + name;
  }
}
