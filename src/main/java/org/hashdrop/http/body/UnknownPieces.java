package org.hashdrop.http.body;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;

/**
 * Recognizes chunks (here "pieces") of unsupported upload protocols, so that none is stored as a
 * whole file.
 */
@Internal
public final class UnknownPieces {
  private static final List<String> HEADERS =
      List.of(
          "Tus-Resumable",
          "Upload-Offset",
          "X-Goog-Upload-Command",
          "X-Goog-Upload-Offset",
          "X-Upload-Content-Length",
          "OC-Chunked",
          "X-Update-Range");
  private static final List<String> RANGE_HEADERS = List.of("Content-Range", "X-Content-Range");
  private static final Pattern WHOLE_RANGE =
      Pattern.compile("(?i)bytes[ =]0-(\\d{1,18})/(\\d{1,18})");

  /** A field such as chunk_size or partNumber is ordinary, so only these count by themselves. */
  private static final Pattern POSITION =
      Pattern.compile(
          ".*chunk(index|idx|number|num|no|offset|start|metadata)|x?(current)?chunk|qqpartindex");

  private static final Pattern COUNT =
      Pattern.compile(".*(totalchunks?|chunks|chunks?(count|total))|qqtotalparts");

  /** The counts that identify a chunk even without a position field. */
  private static final Pattern TELLING_COUNT =
      Pattern.compile(".*(totalchunks?|chunks?(count|total))");

  private static final List<Set<String>> TOGETHER =
      List.of(
          Set.of("partnumber", "uploadid"),
          Set.of("name", "offset", "total"),
          Set.of("startoffset", "sessionid"));

  private UnknownPieces() {}

  /**
   * Refuses a request whose headers or fields say that it is a chunk.
   *
   * @param size the file's size, or {@link Sizes#UNKNOWN} before it has been read
   */
  public static void refuse(Map<String, String> headers, ChunkFields fields, long size) {
    sign(headers, fields, size)
        .ifPresent(
            sign -> {
              throw Problem.BAD_PARAMETER.because(
                  sign
                      + " shows that this is only a chunk of a file, in a protocol that is not supported here. Send the whole file, or use tus at /tus, or the chunks of Dropzone, Resumable.js, flow.js or Plupload.");
            });
  }

  /** The header or field that shows the request to be a chunk, if there is one. */
  public static Optional<String> sign(Map<String, String> headers, ChunkFields fields, long size) {
    Map<String, String> named = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    named.putAll(headers);
    Map<String, String> all = new HashMap<>(fields.all());
    all.putAll(headers);
    return HEADERS.stream()
        .filter(named::containsKey)
        .findFirst()
        .or(() -> signOfResumableDraft(named))
        .or(
            () ->
                RANGE_HEADERS.stream()
                    .filter(
                        header ->
                            named.containsKey(header)
                                && !isWhole(requireNonNull(named.get(header)), size))
                    .findFirst())
        .or(() -> signAmong(all).map(Json::quote));
  }

  /** The IETF's resumable uploads, whose headers iOS sends with every whole file too. */
  private static Optional<String> signOfResumableDraft(Map<String, String> headers) {
    boolean saysWhole =
        "?1".equals(headers.get("Upload-Complete"))
            || "?0".equals(headers.get("Upload-Incomplete"));
    return Stream.of("Upload-Complete", "Upload-Incomplete", "Upload-Length")
        .filter(header -> !saysWhole && headers.containsKey(header))
        .findFirst();
  }

  private static boolean isWhole(String range, long size) {
    Matcher whole = WHOLE_RANGE.matcher(range);
    if (!whole.matches()) {
      return false;
    }
    long total = Long.parseLong(whole.group(2));
    return Long.parseLong(whole.group(1)) + 1 == total && (size == Sizes.UNKNOWN || size == total);
  }

  private static Optional<String> signAmong(Map<String, String> values) {
    Set<String> names =
        values.keySet().stream().map(ChunkFields::plain).collect(Collectors.toSet());
    boolean onlyPiece =
        values.entrySet().stream()
            .anyMatch(
                each ->
                    COUNT.matcher(ChunkFields.plain(each.getKey())).matches()
                        && each.getValue().strip().equals("1"));
    return values.entrySet().stream()
        .filter(
            each -> !onlyPiece && isSign(ChunkFields.plain(each.getKey()), each.getValue(), names))
        .map(Map.Entry::getKey)
        .sorted()
        .findFirst();
  }

  private static boolean isSign(String name, String value, Set<String> names) {
    return (POSITION.matcher(name).matches()
            && (value.strip().matches("\\d+") || name.endsWith("metadata")))
        || (TELLING_COUNT.matcher(name).matches() && value.strip().matches("[1-9]\\d*"))
        || (name.equals("metadata") && value.contains("\"chunkIndex\""))
        || (name.equals("comp") && value.matches("block|blocklist|appendblock|page"))
        || TOGETHER.stream().anyMatch(group -> group.contains(name) && names.containsAll(group));
  }
}
