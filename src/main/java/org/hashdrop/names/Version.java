package org.hashdrop.names;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;

/**
 * One version of a name. Its key in the bucket carries all its fields: {@code
 * names/<name>/@<stamp>-<size>-<content key>}, where stamps sort newest first.
 *
 * @param tag 8 hex digits of the upload's id, which distinguish two versions with the same
 *     timestamp
 */
public record Version(FileName name, ContentKey key, long size, Instant modified, String tag) {
  @Internal public static final String ROOT = "names/";

  private static final Pattern KEY =
      Pattern.compile(
          "names/(.+)/@([0-7][0-9a-f]{15})([0-9a-f]{8})-(\\d{1,18})-([^/]+)", Pattern.DOTALL);

  /** What the keys of all versions of {@code name} start with. */
  static String prefix(FileName name) {
    return ROOT + name.escaped() + "/@";
  }

  @Internal
  public String objectKey() {
    long micros = ChronoUnit.MICROS.between(Instant.EPOCH, modified);
    return prefix(name)
        + HexFormat.of().toHexDigits(Long.MAX_VALUE - micros)
        + tag
        + "-"
        + size
        + "-"
        + key;
  }

  /** Empty for an object that something else put under {@code names/}. */
  @Internal
  public static Optional<Version> parse(String objectKey) {
    Matcher parts = KEY.matcher(objectKey);
    if (!parts.matches()) {
      return Optional.empty();
    }
    Instant modified =
        Instant.EPOCH.plus(Long.MAX_VALUE - Long.parseLong(parts.group(2), 16), ChronoUnit.MICROS);
    long size = Long.parseLong(parts.group(4));
    return FileName.unescape(parts.group(1))
        .flatMap(
            name ->
                ContentKey.parse(parts.group(5))
                    .map(key -> new Version(name, key, size, modified, parts.group(3))));
  }
}
