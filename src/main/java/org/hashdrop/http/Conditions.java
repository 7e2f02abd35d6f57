package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.http.server.Call;
import org.jspecify.annotations.Nullable;

/** The conditional headers of RFC 9110, section 13, against one representation. */
final class Conditions {
  private final Call call;
  private final @Nullable String etag;
  private final @Nullable Instant modified;

  /** {@code sha256} is null if nothing is there, and {@code modified} if dates prove nothing. */
  Conditions(Call call, @Nullable Sha256 sha256, @Nullable Instant modified) {
    this.call = call;
    this.etag = sha256 == null ? null : etag(sha256);
    this.modified = modified == null ? null : modified.truncatedTo(ChronoUnit.SECONDS);
  }

  static String etag(Sha256 sha256) {
    return "\"" + sha256 + "\"";
  }

  /** Checks If-Match, or else If-Unmodified-Since. */
  void requireUnchanged() {
    String tags = call.header("If-Match");
    if (tags != null ? !lists(tags, false) : compareDate("If-Unmodified-Since").orElse(0) > 0) {
      throw Problem.PRECONDITION_FAILED.because(
          "If-Match or If-Unmodified-Since does not hold for what is stored.");
    }
  }

  /** For a request that changes something: checks If-None-Match as well. */
  void requireForWrite() {
    requireUnchanged();
    if (lists(requireNonNullElse(call.header("If-None-Match"), ""), true)) {
      throw Problem.PRECONDITION_FAILED.because("If-None-Match matches what is stored.");
    }
  }

  /** Checks If-None-Match, or else If-Modified-Since. */
  boolean clientHasIt() {
    String tags = call.header("If-None-Match");
    return tags != null ? lists(tags, true) : compareDate("If-Modified-Since").orElse(1) <= 0;
  }

  boolean rangeApplies() {
    String validator = call.header("If-Range");
    return validator == null || validator.equals(etag) || compareDate("If-Range").orElse(1) == 0;
  }

  private boolean lists(String tags, boolean weakly) {
    return etag != null
        && Stream.of(tags.split(",", -1))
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
