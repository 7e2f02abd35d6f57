package org.hashdrop.drop.folder;

import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;

/**
 * The files and directories that Hashdrop itself creates in the root of a drop folder.
 *
 * <p>A "claim" is a path under .hashdrop/. A file is moved there before it is removed, so that no
 * sender can replace it in the meantime.
 */
@Internal
public final class ReservedPaths {
  public static final String DONE = ".done";
  public static final String FAILED = ".failed";
  public static final String CLAIMS = ".hashdrop";
  public static final String LOCK = ".hashdrop.lock";

  private static final int ID_DIGITS = 16;
  private static final int PIECE = 240;
  private static final Pattern CLAIM = Pattern.compile("\\.hashdrop/[0-9a-f]{16}-([\\w.%~/-]+)~");
  private static final Pattern ESCAPED = Pattern.compile("%([0-9a-f]{4})");

  private ReservedPaths() {}

  public static boolean isOurs(String path) {
    return path.equals(DONE) || path.equals(FAILED) || path.equals(CLAIMS) || path.equals(LOCK);
  }

  /**
   * Returns a unique path for a file that is about to be removed. The path encodes {@code origin},
   * split into several segments if it is long, so that any node can finish the job after a crash.
   */
  public static String newClaim(String origin) {
    StringBuilder name = new StringBuilder(newId()).append('-');
    for (int i = 0; i < origin.length(); i++) {
      char each = origin.charAt(i);
      if (each < 128 && (Character.isLetterOrDigit(each) || "._-".indexOf(each) >= 0)) {
        name.append(each);
      } else {
        name.append('%').append(HexFormat.of().toHexDigits(each));
      }
    }
    for (int at = (name.length() - 1) / PIECE * PIECE; at > 0; at -= PIECE) {
      name.insert(at, "~/");
    }
    return CLAIMS + "/" + name + "~";
  }

  /** Where a claimed file was dropped. Empty for a path that {@link #newClaim} cannot give. */
  public static Optional<String> originOf(String claim) {
    Matcher parts = CLAIM.matcher(claim);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String origin =
        ESCAPED
            .matcher(parts.group(1).replace("~/", ""))
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        String.valueOf((char) HexFormat.fromHexDigits(code.group(1)))));
    boolean plain =
        Stream.of(origin.split("/", -1))
            .noneMatch(segment -> segment.matches("(?s)\\.{0,2}|.*\0.*"));
    return plain ? Optional.of(origin) : Optional.empty();
  }

  static String newId() {
    return HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong(), ID_DIGITS);
  }
}
