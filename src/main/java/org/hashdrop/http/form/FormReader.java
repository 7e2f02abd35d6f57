package org.hashdrop.http.form;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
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

  /** RFC 2388 nests the files of one field one level deep. */
  private static final int MOST_DEPTH = 3;

  private static final Pattern FIELD_TYPE =
      Pattern.compile(
          "(?is)\\s*(text/plain|application/(x-www-form-urlencoded|([\\w.-]+\\+)?json))?\\s*(;.*)?");

  /**
   * One field or file. Its content can be read until the next part is asked for.
   *
   * @param filename null for a field, empty for a file input without a name
   * @param headers by their names in lower case
   */
  public record FormPart(
      String name,
      @Nullable String filename,
      @Nullable String type,
      InputStream content,
      Map<String, String> headers) {
    public FormPart(
        String name, @Nullable String filename, @Nullable String type, InputStream content) {
      this(name, filename, type, content, Map.of());
    }

    public @Nullable String header(String header) {
      return headers.get(header.toLowerCase(Locale.ROOT));
    }

    /**
     * Whether a part with no filename, which begins with {@code start}, is more than a text field.
     */
    public boolean holdsFile(byte[] start) {
      String disposition = headers.getOrDefault("content-disposition", "");
      boolean binary = type == null && new String(start, ISO_8859_1).indexOf(0) >= 0;
      boolean saysField = disposition.regionMatches(true, 0, "form-data", 0, "form-data".length());
      return start.length > 0
          && (binary || !saysField || !FIELD_TYPE.matcher(requireNonNullElse(type, "")).matches());
    }
  }

  private final DelimitedInput input;
  private final int maxParts;
  private final @Nullable FormReader outer;
  private final @Nullable String field;
  private @Nullable FormReader nested;
  private int parts;

  public FormReader(InputStream body, String contentType, int maxParts) {
    this(body, contentType, maxParts, null, null);
  }

  private FormReader(
      InputStream body,
      String contentType,
      int maxParts,
      @Nullable FormReader outer,
      @Nullable String field) {
    String boundary = boundaryOf(contentType);
    if (boundary.isEmpty() || boundary.length() > MAX_BOUNDARY) {
      throw Problem.BAD_FORM.because(
          "Content-Type has no usable boundary. Let your HTTP client set that header by itself.");
    }
    this.input = new DelimitedInput(body, boundary);
    this.maxParts = maxParts;
    this.outer = outer;
    this.field = field;
  }

  private static String boundaryOf(String contentType) {
    return requireNonNullElse(new HeaderParameters(contentType).raw("boundary"), "");
  }

  /**
   * True if a multipart body that begins with {@code start} has a form-data part. One whose
   * boundary is wrongly declared counts too, so that it is refused and not stored.
   */
  public static boolean beginsForm(byte[] start, String contentType) {
    String declared = "--" + boundaryOf(contentType);
    boolean inHeaders = false;
    boolean first = true;
    for (String line : new String(start, ISO_8859_1).split("\r?\n", -1)) {
      if (inHeaders && line.matches("(?is)content-disposition\\s*:\\s*form-data.*")) {
        return true;
      }
      boolean isBoundary =
          first ? line.startsWith("--") : declared.length() > 2 && line.strip().equals(declared);
      inHeaders = isBoundary || (inHeaders && !line.isEmpty());
      first &= line.isEmpty();
    }
    return false;
  }

  /**
   * The next part, or null after the closing boundary. Blank file inputs are skipped, and files
   * that are nested in one field come one by one.
   */
  public @Nullable FormPart next() throws IOException {
    while (true) {
      FormPart part = nested == null ? null : nested.next();
      if (part != null) {
        return part;
      }
      nested = null;
      if (!input.advance()) {
        return null;
      }
      part = readPart();
      if (part != null) {
        return part;
      }
    }
  }

  private @Nullable FormPart readPart() throws IOException {
    countPart();
    Map<String, String> headers = readHeaders();
    HeaderParameters disposition =
        new HeaderParameters(headers.getOrDefault("content-disposition", ""));
    String name = requireNonNullElse(field, requireNonNullElse(disposition.text("name"), ""));
    String type = headers.get("content-type");
    String filename = disposition.filename();
    if (filename == null && type != null) {
      // Mail libraries put the filename in Content-Type.
      filename = new HeaderParameters(type).fileNameIn("name");
    }
    PushbackInputStream content =
        new PushbackInputStream(decode(headers.getOrDefault("content-transfer-encoding", "")));
    if (filename == null && type != null && type.regionMatches(true, 0, "multipart/", 0, 10)) {
      if (depth() == MOST_DEPTH) {
        throw Problem.BAD_FORM.because(
            "The form's parts are nested more than " + MOST_DEPTH + " deep.");
      }
      nested = new FormReader(content, type, maxParts, this, name);
      return null;
    }
    if ("".equals(filename)) {
      int first = content.read();
      if (first < 0) {
        return null;
      }
      content.unread(first);
    }
    return new FormPart(name, filename, type, content, headers);
  }

  private int depth() {
    return outer == null ? 1 : outer.depth() + 1;
  }

  private void countPart() {
    if (outer != null) {
      outer.countPart();
    }
    if (++parts > maxParts) {
      throw Problem.TOO_MANY_PARTS.because(
          "The form has more than %d parts. Split it, or raise UPLOAD_HTTP_MAX_FORM_PARTS."
              .formatted(maxParts));
    }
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
      case "uuencode", "x-uuencode", "x-uue" ->
          throw Problem.BAD_FORM.because(
              "A part is uuencoded. Leave Content-Transfer-Encoding out to send raw bytes.");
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
              "A form part does not match its Content-Transfer-Encoding. Leave that header out to send raw bytes.",
              e);
        }
      }
    };
  }
}
