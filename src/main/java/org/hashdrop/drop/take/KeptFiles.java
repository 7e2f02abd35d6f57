package org.hashdrop.drop.take;

import java.io.IOException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sha256;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Fingerprints;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.store.Bucket;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Remembers the files that have been processed but stay in the folder. Each stored file has an
 * empty object {@code kept/<folder>/<fingerprint>}, so that it is not read again after a restart.
 */
@Internal
public final class KeptFiles {
  private static final Logger log = LoggerFactory.getLogger(KeptFiles.class);
  private static final Pattern PRINT = Pattern.compile("[0-9a-f]{15}[13579bdf]");

  private final Bucket bucket;
  private final Folder folder;
  private final String prefix;
  private final Map<Long, Map<String, FileState>> contradicted = new ConcurrentHashMap<>();
  private final Fingerprints known = new Fingerprints();
  private final AtomicBoolean warned = new AtomicBoolean();
  private boolean loaded;

  /**
   * {@code namePrefix} is part of the folder's identity, since under a new prefix every file must
   * be recorded under a new name.
   */
  public KeptFiles(Bucket bucket, Folder folder, String namePrefix) {
    this.bucket = bucket;
    this.folder = folder;
    this.prefix =
        "kept/"
            + Sha256.ofText(folder.description() + (namePrefix.isEmpty() ? "" : "\n" + namePrefix))
                .hex()
                .substring(0, 16)
            + "/";
  }

  boolean isLoaded() {
    return loaded;
  }

  void load() {
    bucket
        .list(prefix)
        .map(object -> object.key().substring(prefix.length()))
        .filter(PRINT.asMatchPredicate())
        .forEach(hex -> passOver(HexFormat.fromHexDigitsToLong(hex)));
    loaded = true;
  }

  boolean contains(long print) {
    Map<String, FileState> markers = contradicted.get(print);
    if (markers != null && !markers.entrySet().stream().allMatch(this::isUnchanged)) {
      contradicted.remove(print);
    }
    return known.contains(print) || contradicted.containsKey(print);
  }

  private boolean isUnchanged(Map.Entry<String, FileState> marker) {
    try {
      return folder.stat(marker.getKey()).equals(Optional.of(marker.getValue()));
    } catch (IOException unknown) {
      return true;
    }
  }

  /** Ignores the file until it or one of its done files changes. */
  void passOverWhile(long print, Map<String, FileState> markers) {
    contradicted.put(print, markers);
  }

  /** Asks the bucket, which another node may have written to since {@link #load}. */
  boolean isRecorded(long print) {
    return bucket.head(key(print)).isPresent();
  }

  void record(long print) {
    bucket.touch(key(print));
    passOver(print);
  }

  /** Ignores the file until it changes or the process ends. */
  void passOver(long print) {
    if (!known.add(print) && known.isFull() && !warned.getAndSet(true)) {
      log.warn(
          "A drop folder keeps more files than the heap can track, which slows down its scans; raise -Xmx.");
    }
  }

  private String key(long print) {
    return prefix + HexFormat.of().toHexDigits(print);
  }
}
