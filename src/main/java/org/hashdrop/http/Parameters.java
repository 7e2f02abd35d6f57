package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import java.math.BigInteger;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.jspecify.annotations.Nullable;

/**
 * Reads numbers and digests from fields, headers and query parameters. An error names the invalid
 * parameter.
 */
final class Parameters {
  private static final Pattern REPR_DIGEST =
      Pattern.compile("(?:^|,)\\s*sha-256=([^,;]*)", Pattern.CASE_INSENSITIVE);

  private Parameters() {}

  static String required(String name, @Nullable String value) {
    if (value == null || value.isEmpty()) {
      throw Problem.BAD_PARAMETER.because(name + " is missing.");
    }
    return value;
  }

  static long number(String name, @Nullable String value, long least, long most) {
    String digits = required(name, value).strip();
    if (!digits.matches("-?[0-9]{1,40}")) {
      throw Problem.BAD_PARAMETER.because(name + " must be a whole number.");
    }
    BigInteger number = new BigInteger(digits);
    if (number.compareTo(BigInteger.valueOf(least)) < 0
        || number.compareTo(BigInteger.valueOf(most)) > 0) {
      throw Problem.BAD_PARAMETER.because(
          most == Long.MAX_VALUE && number.bitLength() < 64
              ? "%s must be %d or more.".formatted(name, least)
              : "%s must be from %d to %d.".formatted(name, least, most));
    }
    return number.longValue();
  }

  /** As {@link #number} with no upper limit, and {@code otherwise} for a value that is absent. */
  static long optionalNumber(String name, @Nullable String value, long least, long otherwise) {
    return value == null || value.isEmpty()
        ? otherwise
        : number(name, value, least, Long.MAX_VALUE);
  }

  /** The SHA-256 in a Repr-Digest header. RFC 9530 lets us ignore other algorithms. */
  static @Nullable Sha256 reprDigest(@Nullable String header) {
    Matcher member = REPR_DIGEST.matcher(requireNonNullElse(header, ""));
    Sha256 last = null;
    while (member.find()) {
      String value = member.group(1).strip();
      if (!value.matches(":[A-Za-z0-9+/]{43}=?:")) {
        throw Problem.BAD_PARAMETER.because(
            "Repr-Digest must be sha-256=:<32 bytes in base64>:, with both colons.");
      }
      last = Sha256.fromBytes(Base64.getDecoder().decode(value.replace(":", "")));
    }
    return last;
  }
}
