package org.hashdrop.access;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;
import org.hashdrop.ingest.GrantTerms;
import org.hashdrop.ingest.Naming;
import org.jspecify.annotations.Nullable;
import org.springframework.util.InvalidMimeTypeException;
import org.springframework.util.MimeType;
import tools.jackson.databind.JsonNode;

/**
 * The claims of a grant. Names are in NFC.
 *
 * @param maxSize {@link Long#MAX_VALUE} if the grant sets no size limit
 * @param grantedBy who created the grant
 * @param grantedIn the inbox whose rights the creator used; removing that inbox invalidates the
 *     grant
 */
@Internal
public record Grant(
    Instant expires,
    boolean uploads,
    @Nullable String name,
    @Nullable String prefix,
    @Nullable ContentKey key,
    long maxSize,
    List<String> types,
    @Nullable String subject,
    @Nullable Map<String, Object> meta,
    boolean replace,
    @Nullable String title,
    @Nullable String note,
    List<String> ask,
    @Nullable String grantedBy,
    @Nullable String grantedIn) {
  /** The claims that the caller of {@code POST /grants} may set. */
  public static final List<String> CLAIMS =
      List.of(
          "act", "name", "prefix", "key", "maxSize", "types", "sub", "meta", "replace", "title",
          "note", "ask");

  private static final int MOST_META_BYTES = 2 * Sizes.KIB;

  /** A link must fit the 4 KiB that nginx allows for the headers of a response. */
  private static final int MOST_TEXT_BYTES = 2 * Sizes.KIB;

  private static final int MOST_LABELS = 10;

  /** The last second of the year 9999. A later time is most likely in milliseconds. */
  public static final long LATEST = 253_402_300_799L;

  /** Fails with a {@link ProblemException} that names the wrong claim. */
  public static Grant read(JsonNode claims) {
    JsonNode exp = claims.path("exp");
    require(
        exp.isNumber() && Math.abs(exp.asDouble()) <= LATEST,
        "exp must be a time, in seconds since 1970.");
    String act = text(claims, "act");
    require(
        "upload".equals(act) || "download".equals(act), "act must be \"upload\" or \"download\".");
    String name = text(claims, "name");
    String prefix = text(claims, "prefix");
    prefix = prefix == null ? null : FileNames.normalize(prefix);
    require(name == null || prefix == null, "A grant can have name or prefix, not both.");
    require(
        prefix == null || FileName.isStartOfOne(prefix),
        "prefix must be the start of a name, such as users/42/.");
    String key = text(claims, "key");
    require(
        key == null || ContentKey.parse(key).isPresent(),
        "key must be a content key, as shown in a receipt.");
    require(
        !claims.hasNonNull("replace") || claims.get("replace").isBoolean(),
        "replace must be true or false.");
    require(
        Json.bytes(Stream.of("title", "note", "ask").map(claims::get).toList()).length
            <= MOST_TEXT_BYTES,
        "title, note and ask together must be at most 2 KiB.");
    return new Grant(
        Instant.ofEpochMilli((long) (exp.asDouble() * 1000)),
        "upload".equals(act),
        name == null ? null : new FileName(name).text(),
        prefix,
        key == null ? null : ContentKey.parse(key).orElseThrow(),
        maxSize(claims),
        types(claims),
        claims.path("sub").isIntegralNumber() ? claims.get("sub").asString() : text(claims, "sub"),
        meta(claims),
        !claims.hasNonNull("replace") || claims.get("replace").asBoolean(),
        text(claims, "title"),
        text(claims, "note"),
        labels(claims),
        text(claims, "grantedBy"),
        text(claims, "grantedIn"));
  }

  private static @Nullable String text(JsonNode claims, String name) {
    require(!claims.hasNonNull(name) || claims.get(name).isString(), name + " must be a string.");
    return claims.hasNonNull(name) ? claims.get(name).asString() : null;
  }

  private static long maxSize(JsonNode claims) {
    if (!claims.hasNonNull("maxSize")) {
      return Long.MAX_VALUE;
    }
    JsonNode size = claims.get("maxSize");
    require(
        size.isNumber() && size.canConvertToLong() && size.asLong() >= 0,
        "maxSize must be a number of bytes.");
    return size.asLong();
  }

  private static List<String> types(JsonNode claims) {
    if (!claims.hasNonNull("types")) {
      return List.of();
    }
    JsonNode types = claims.get("types");
    require(
        types.isArray() && !types.isEmpty() && types.valueStream().allMatch(Grant::isMediaType),
        "types must be a list of media types, such as [\"image/*\"].");
    return types.valueStream().map(JsonNode::asString).toList();
  }

  private static List<String> labels(JsonNode claims) {
    if (!claims.hasNonNull("ask")) {
      return List.of();
    }
    JsonNode ask = claims.get("ask");
    List<String> labels =
        ask.valueStream()
            .filter(label -> label.isString() && !label.asString().isBlank())
            .map(JsonNode::asString)
            .distinct()
            .toList();
    require(
        ask.isArray() && labels.size() == ask.size() && labels.size() <= MOST_LABELS,
        "ask must be a list of up to 10 different labels, such as [\"Your name\"].");
    return labels;
  }

  private static boolean isMediaType(JsonNode type) {
    try {
      return type.isString() && MimeType.valueOf(type.asString()).getParameters().isEmpty();
    } catch (InvalidMimeTypeException e) {
      return false;
    }
  }

  @SuppressWarnings("unchecked") // The keys of a JSON object are strings.
  private static @Nullable Map<String, Object> meta(JsonNode claims) {
    if (!claims.hasNonNull("meta")) {
      return null;
    }
    byte[] json = Json.bytes(claims.get("meta"));
    require(
        claims.get("meta").isObject() && json.length <= MOST_META_BYTES,
        "meta must be a JSON object of up to 2 KiB.");
    return Json.read(json, Map.class);
  }

  public static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw Problem.BAD_PARAMETER.because(otherwise);
    }
  }

  boolean covers(String other) {
    return other.equals(name) || (prefix != null && other.startsWith(prefix));
  }

  /** True if the grant may read every name that begins with {@code start}. */
  boolean lists(String start) {
    return !uploads && prefix != null && start.startsWith(prefix);
  }

  /** The grant's name or prefix, or null if it has neither. */
  public @Nullable String place() {
    return name != null ? name : prefix;
  }

  GrantTerms terms() {
    return new GrantTerms(requireNonNullElse(place(), ""), name != null, replace, ask);
  }

  Naming naming() {
    if (name != null) {
      return new Naming(Naming.Rule.FIXED, name);
    }
    return prefix != null ? new Naming(Naming.Rule.PREFIXED, prefix) : Naming.NEVER;
  }
}
