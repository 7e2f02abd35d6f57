package org.hashdrop.http.form;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.james.mime4j.codec.Base64InputStream;
import org.apache.james.mime4j.codec.QuotedPrintableInputStream;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/** Reads a {@code multipart/form-data} body one part at a time (RFC 7578). */
public final class FormReader {
  public static final int MAX_HEADER_BYTES = 16 * Sizes.KIB;

  /** RFC 2046 allows 70 characters; some clients use more. */
  private static final int MAX_BOUNDARY = 256;

  /**
   * One field or file. Its content can be read until the next part is asked for.
   *
   * @param filename null for a field, empty for a file input without a name
   */
  public record FormPart(
      String name, @Nullable String filename, @Nullable String type, InputStream content) {}

  private final DelimitedInput input;
  private final int maxParts;
  private int parts;

  public FormReader(InputStream body, String contentType, int maxParts) {
    String boundary = requireNonNullElse(new HeaderParameters(contentType).raw("boundary"), "");
    if (boundary.isEmpty() || boundary.length() > MAX_BOUNDARY) {
      throw Problem.BAD_FORM.because(
          "Content-Type has no usable boundary. Let your HTTP client set that header by itself.");
    }
    this.input = new DelimitedInput(body, boundary);
    this.maxParts = maxParts;
  }

  /** The next part, or null after the closing boundary. Blank file inputs are passed over. */
  public @Nullable FormPart next() throws IOException {
    while (input.advance()) {
      if (++parts > maxParts) {
        throw Problem.TOO_MANY_PARTS.because(
            "The form has more than %d parts. Split it, or raise UPLOAD_HTTP_MAX_FORM_PARTS."
                .formatted(maxParts));
      }
      Map<String, String> headers = readHeaders();
      HeaderParameters disposition =
          new HeaderParameters(headers.getOrDefault("content-disposition", ""));
      String filename = disposition.filename();
      PushbackInputStream content =
          new PushbackInputStream(decode(headers.getOrDefault("content-transfer-encoding", "")));
      if ("".equals(filename)) {
        int first = content.read();
        if (first < 0) {
          continue;
        }
        content.unread(first);
      }
      return new FormPart(
          requireNonNullElse(disposition.text("name"), ""),
          filename,
          headers.get("content-type"),
          content);
    }
    return null;
  }

  private Map<String, String> readHeaders() throws IOException {
    StringBuilder block = new StringBuilder("\r\n");
    while (block.indexOf("\r\n\r\n", Math.max(0, block.length() - 4)) < 0) {
      int next = input.read();
      if (next < 0) {
        break;
      }
      if (block.length() - 2 >= MAX_HEADER_BYTES) {
        throw Problem.BAD_FORM.because(
            "A part's headers are over "
                + Sizes.describe(MAX_HEADER_BYTES)
                + ". Shorten its name.");
      }
      block.append((char) next);
    }
    Map<String, String> headers = new HashMap<>();
    for (String line : block.toString().replaceAll("\r\n[ \t]+", " ").split("\r\n", -1)) {
      String[] sides = line.split(":", 2);
      if (sides.length == 2) {
        headers.putIfAbsent(sides[0].trim().toLowerCase(Locale.ROOT), sides[1].trim());
      } else if (!line.isEmpty()) {
        throw Problem.BAD_FORM.because(
            "Part "
                + parts
                + " has a header line with no colon. An empty line must come before its content.");
      }
    }
    return headers;
  }

  /** RFC 7578 deprecates transfer encodings, but mail libraries still apply them. */
  private InputStream decode(String transferEncoding) {
    InputStream raw =
        new BulkInputStream() {
          @Override
          protected int readSome(byte[] into, int offset, int length) throws IOException {
            return input.read(into, offset, length);
          }
        };
    return switch (transferEncoding.toLowerCase(Locale.ROOT)) {
      case "base64" -> refusingGarbage(new Base64InputStream(raw, true));
      case "quoted-printable" -> refusingGarbage(new QuotedPrintableInputStream(raw, true));
      default -> raw;
    };
  }

  private static InputStream refusingGarbage(InputStream decoder) {
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int length) {
        try {
          return decoder.read(into, offset, length);
        } catch (IOException e) {
          throw Problem.BAD_FORM.because(
              "A part is not in its Content-Transfer-Encoding. Leave that header out to send raw bytes.",
              e);
        }
      }
    };
  }
}
