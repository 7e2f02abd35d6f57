package org.hashdrop.http.body;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.jspecify.annotations.Nullable;

/**
 * Handles encodings, such as gzip, that make a body differ from the file that its Content-Type
 * names.
 */
@Internal
public final class Codings {
  /** Anything else in Content-Encoding, such as a charset, is a client's mistake and harmless. */
  private static final Map<String, String> TYPES =
      Map.of(
          "gzip", "application/gzip",
          "x-gzip", "application/gzip",
          "zstd", "application/zstd",
          "br", "application/x-brotli",
          "deflate", "application/zlib",
          "compress", "application/x-compress",
          "x-compress", "application/x-compress",
          "bzip2", "application/x-bzip2",
          "xz", "application/x-xz");

  private Codings() {}

  /**
   * The type of the bytes as they are sent: that of their outermost coding, else the declared one.
   */
  public static @Nullable String typeOfBytes(DeclaredChecksums.Headers headers) {
    return Optional.ofNullable(typeOfCoding(headers)).orElse(headers.get("Content-Type"));
  }

  /**
   * The declared codings, known or not, without the charsets and similar values that some clients
   * put in Content-Encoding.
   */
  static List<String> listed(DeclaredChecksums.Headers headers) {
    return Stream.of(lowerCase(headers, "Content-Encoding").split(",", -1))
        .map(String::strip)
        .filter(
            coding ->
                !coding.matches(
                    "|identity|none|binary|[78]bit|utf-?\\d+.*|(us-)?ascii|iso-?8859.*|latin-?1|(windows|cp)-?\\d+"))
        .toList();
  }

  /** Null if the body has no known coding. */
  public static @Nullable String typeOfCoding(DeclaredChecksums.Headers headers) {
    return outermost(headers).map(TYPES::get).orElse(null);
  }

  private static Optional<String> outermost(DeclaredChecksums.Headers headers) {
    return listed(headers).stream().filter(TYPES::containsKey).reduce((inner, outer) -> outer);
  }

  /** Refuses a compressed body that is not itself the file, such as a form or a chunk. */
  public static void refuseCompression(DeclaredChecksums.Headers headers, String what) {
    outermost(headers)
        .ifPresent(
            coding -> {
              throw Problem.TYPE_NOT_ALLOWED
                  .because(
                      "Content-Encoding "
                          + coding
                          + " is not decoded here, so "
                          + what
                          + " cannot have it. Send it uncompressed.")
                  .accepting("identity");
            });
  }

  /** Refuses a body that wraps the file or only points to it. */
  public static void refuseEnvelopes(DeclaredChecksums.Headers headers) {
    if (lowerCase(headers, "Content-Encoding").contains("aws-chunked")
        || lowerCase(headers, "x-amz-content-sha256").startsWith("streaming-")
        || headers.get("x-amz-copy-source") != null) {
      throw Problem.BAD_PARAMETER.because(
          "This is a request in S3's protocol, whose body is not the file. Send the raw file with PUT.");
    }
    if (lowerCase(headers, "Content-Transfer-Encoding").matches("base64|quoted-printable")) {
      throw Problem.BAD_PARAMETER.because(
          "Content-Transfer-Encoding is decoded only in a form part. Send the raw bytes.");
    }
  }

  private static String lowerCase(DeclaredChecksums.Headers headers, String name) {
    return requireNonNullElse(headers.get(name), "").strip().toLowerCase(Locale.ROOT);
  }
}
