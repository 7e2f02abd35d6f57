package org.hashdrop.drop.take;

import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sha256;
import org.hashdrop.drop.folder.Fingerprints;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.store.Bucket;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The files that are dealt with but stay in the folder. Each stored one has an empty object {@code
 * kept/<folder>/<fingerprint>}, which saves reading it again after a restart.
 */
@Internal
public final class KeptFiles {
  private static final Logger log = LoggerFactory.getLogger(KeptFiles.class);
  private static final Pattern PRINT = Pattern.compile("[0-9a-f]{15}[13579bdf]");

  private final Bucket bucket;
  private final String prefix;
  private final Fingerprints known = new Fingerprints();
  private final AtomicBoolean warned = new AtomicBoolean();
  private boolean loaded;

  /**
   * {@code namePrefix} counts, since the same folder under another one has all its names to record.
   */
  public KeptFiles(Bucket bucket, Folder folder, String namePrefix) {
    this.bucket = bucket;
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
    return known.contains(print);
  }

  /** Asks the bucket, which another node may have written to since {@link #load}. */
  boolean isRecorded(long print) {
    return bucket.head(key(print)).isPresent();
  }

  void record(long print) {
    bucket.touch(key(print));
    passOver(print);
  }

  /** Leaves the file alone until it changes or the process ends. */
  void passOver(long print) {
    if (!known.add(print) && known.isFull() && !warned.getAndSet(true)) {
      log.warn("More files are kept than this heap can remember, which is slow; raise -Xmx.");
    }
  }

  private String key(long print) {
    return prefix + HexFormat.of().toHexDigits(print);
  }
}
