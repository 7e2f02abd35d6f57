package org.hashdrop.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.http.body.Compression;
import org.hashdrop.http.server.Call;
import org.jspecify.annotations.Nullable;

/** The conditional headers of RFC 9110, section 13, against one representation. */
final class Conditions {
  private final Call call;
  private final @Nullable Sha256 sha256;
  private final @Nullable Instant modified;

  /**
   * {@code sha256} is null if nothing is stored. {@code modified} is null if dates cannot validate
   * the content.
   */
  Conditions(Call call, @Nullable Sha256 sha256, @Nullable Instant modified) {
    this.call = call;
    this.sha256 = sha256;
    this.modified = modified == null ? null : modified.truncatedTo(ChronoUnit.SECONDS);
  }

  static String etag(Sha256 sha256) {
    return "\"" + sha256 + "\"";
  }

  static String etag(Sha256 sha256, Compression coding) {
    return "\"" + sha256 + "-" + coding + "\"";
  }

  /** Checks If-Match, or else If-Unmodified-Since. */
  void requireUnchanged() {
    String tags = call.header("If-Match");
    if (tags != null ? !lists(tags, false) : compareDate("If-Unmodified-Since").orElse(0) > 0) {
      throw Problem.PRECONDITION_FAILED.because(
          "If-Match or If-Unmodified-Since does not match what is stored.");
    }
  }

  /**
   * Checks If-Match for a range of uncompressed bytes, which cannot resume a compressed download.
   */
  void requireSamePlainBytes() {
    String tags = call.header("If-Match");
    if (tags != null && !lists(tags, etag(requireNonNull(sha256)), false)) {
      throw Problem.PRECONDITION_FAILED.because(
          "If-Match does not match the uncompressed content, from which ranges are served.");
    }
  }

  /** For a request that changes something: checks If-None-Match as well. */
  void requireForWrite() {
    requireUnchanged();
    if (lists(requireNonNullElse(call.header("If-None-Match"), ""), true)) {
      throw Problem.PRECONDITION_FAILED.because("If-None-Match matches what is stored.");
    }
  }

  /**
   * Checks If-None-Match, or else If-Modified-Since. {@code coding} is the one that would be sent.
   */
  Optional<String> tagThatClientHas(Optional<Compression> coding) {
    Sha256 stored = requireNonNull(sha256);
    String tags = call.header("If-None-Match");
    return Stream.concat(coding.map(each -> etag(stored, each)).stream(), Stream.of(etag(stored)))
        .filter(
            etag ->
                tags != null
                    ? lists(tags, etag, true)
                    : compareDate("If-Modified-Since").orElse(1) <= 0)
        .findFirst();
  }

  boolean rangeApplies() {
    String validator = call.header("If-Range");
    return validator == null
        || validator.equals(etag(requireNonNull(sha256)))
        || compareDate("If-Range").orElse(1) == 0;
  }

  /** The ETag of a compressed download also matches the uncompressed content. */
  private boolean lists(String tags, boolean weakly) {
    Sha256 stored = sha256;
    return stored != null
        && Stream.concat(
                Stream.of(etag(stored)),
                Stream.of(Compression.values()).map(coding -> etag(stored, coding)))
            .anyMatch(etag -> lists(tags, etag, weakly));
  }

  private static boolean lists(String tags, String etag, boolean weakly) {
    return Stream.of(tags.split(",", -1))
        .map(String::strip)
        .anyMatch(
            tag -> tag.equals("*") || tag.equals(etag) || (weakly && tag.equals("W/" + etag)));
  }

  /** How our date compares with the header's; empty if either is missing or unreadable. */
  private OptionalInt compareDate(String header) {
    try {
      long millis = call.request().getDateHeader(header);
      return modified == null || millis == -1
          ? OptionalInt.empty()
          : OptionalInt.of(modified.compareTo(Instant.ofEpochMilli(millis)));
    } catch (IllegalArgumentException notADate) {
      return OptionalInt.empty();
    }
  }
}
