package org.hashdrop.content;

import static java.util.Objects.requireNonNullElse;

import java.math.BigInteger;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The bytes from {@code start} up to but not including {@code end}. */
@Internal
public record ByteRange(long start, long end) {
  private static final Pattern SINGLE =
      Pattern.compile("bytes=[ \t,]*([0-9]*)-([0-9]*)[ \t,]*", Pattern.CASE_INSENSITIVE);

  /**
   * Parses a Range header for content of {@code size} bytes. The result is empty if the header must
   * be ignored, because it is malformed or lists several ranges. It is a range of no bytes if the
   * header cannot be satisfied.
   */
  public static Optional<ByteRange> parse(@Nullable String header, long size) {
    Matcher range = SINGLE.matcher(requireNonNullElse(header, ""));
    if (!range.matches() || (range.group(1) + range.group(2)).isEmpty()) {
      return Optional.empty();
    }
    long last = range.group(2).isEmpty() ? Long.MAX_VALUE : saturated(range.group(2));
    if (range.group(1).isEmpty()) {
      return size == 0 && last > 0
          ? Optional.empty()
          : Optional.of(new ByteRange(Math.max(0, size - last), size));
    }
    long first = saturated(range.group(1));
    return last < first
        ? Optional.empty()
        : Optional.of(new ByteRange(Math.min(first, size), Math.min(last, size - 1) + 1));
  }

  private static long saturated(String digits) {
    return new BigInteger(digits).min(BigInteger.valueOf(Long.MAX_VALUE)).longValue();
  }

  public long length() {
    return end - start;
  }

  /** The value of Content-Range, for this range of {@code size} bytes. */
  public String contentRange(long size) {
    return "bytes " + (length() == 0 ? "*" : start + "-" + (end - 1)) + "/" + size;
  }
}
