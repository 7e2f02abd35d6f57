package org.hashdrop.store;

import static java.util.Objects.requireNonNullElse;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaTypeFactory;

/** Chooses the media type that content is stored and served with. */
public final class ContentTypes {
  public static final String BINARY = "application/octet-stream";

  private static final Pattern TYPE =
      Pattern.compile("[a-z0-9][\\w!#$&^.+-]{0,126}/[a-z0-9][\\w!#$&^.+-]{0,126}");
  private static final Pattern CHARSET = Pattern.compile(";\\s*charset=\"?([\\w.:-]{1,40})");

  /** The types that clients and stores send when they do not know the real one. */
  private static final Set<String> MEANINGLESS =
      Set.of(BINARY, "binary/octet-stream", "application/x-www-form-urlencoded");

  /** Common extensions that Spring's table lacks. */
  private static final Map<String, String> MORE =
      Map.of(
          "md",
          "text/markdown",
          "gz",
          "application/gzip",
          "yaml",
          "application/yaml",
          "yml",
          "application/yaml",
          "ndjson",
          "application/x-ndjson",
          "heic",
          "image/heic",
          "avif",
          "image/avif");

  private ContentTypes() {}

  /**
   * Returns the declared type and its charset if it is meaningful, or else the extension's type.
   */
  public static String choose(@Nullable String declared, String extension) {
    String label = requireNonNullElse(declared, "").toLowerCase(Locale.ROOT);
    String type = essence(label);
    if (!TYPE.matcher(type).matches() || MEANINGLESS.contains(type)) {
      return MORE.getOrDefault(
          extension,
          MediaTypeFactory.getMediaType("file." + extension).map(Object::toString).orElse(BINARY));
    }
    Matcher charset = CHARSET.matcher(label);
    return charset.find() ? type + ";charset=" + charset.group(1) : type;
  }

  /** The type and subtype in lower case, without parameters. */
  public static String essence(String contentType) {
    return contentType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
  }
}
