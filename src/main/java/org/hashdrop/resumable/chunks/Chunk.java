package org.hashdrop.resumable.chunks;

import java.util.Locale;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sha256;
import org.hashdrop.store.StoredObject;

/**
 * A stored chunk, as its key describes it.
 *
 * @param moment its arrival time, in microseconds since 1970
 * @param hash the first half of its SHA-256
 * @param tag the whole file's SHA-256, if the chunk came with one
 */
@Internal
public record Chunk(int number, long moment, String hash, String tag, long size) {
  /** Chunks are listed by group, so that a new chunk does not require a listing of all chunks. */
  public static final int GROUP_SIZE = 100;

  static final String ROOT = "chunk/";

  static Chunk parse(StoredObject object) {
    String[] fields = FileNames.baseName(object.key()).split("-", -1);
    return new Chunk(
        Integer.parseInt(fields[0]),
        Long.parseLong(fields[1]),
        fields[2],
        fields[3],
        object.size());
  }

  public static String hashOf(Sha256 sha256) {
    return sha256.hex().substring(0, 32);
  }

  static String groupPrefix(int group) {
    return String.format(Locale.ROOT, "%s%04d/", ROOT, group);
  }

  public int group() {
    return number / GROUP_SIZE;
  }

  /** Names sort by number, and then by arrival. */
  public String name() {
    return groupPrefix(group())
        + String.format(Locale.ROOT, "%06d-%017d-%s-%s", number, moment, hash, tag);
  }

  /** Enough of the hash to recognise the chunk later. */
  String fingerprint() {
    return hash.substring(0, 8);
  }
}
