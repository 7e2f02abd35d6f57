package org.hashdrop.http;

import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;
import org.hashdrop.resumable.TusChecksum;
import org.jspecify.annotations.Nullable;

/** Reads the tus headers that have a syntax of their own. */
final class TusHeaders {
  static final String ALGORITHMS = "sha1,sha256,sha512,md5";

  /** HEAD must be able to send the metadata back. */
  static final int MAX_METADATA_BYTES = 8 * Sizes.KIB;

  private static final Pattern PARTIAL_URL = Pattern.compile("(?:.*/)?([0-9a-f]{32})/?");

  private TusHeaders() {}

  static Map<String, String> metadata(String header) {
    if (header.length() > MAX_METADATA_BYTES) {
      throw Problem.BAD_PARAMETER.because(
          "Upload-Metadata is longer than " + Sizes.describe(MAX_METADATA_BYTES) + ".");
    }
    Map<String, String> pairs = new HashMap<>();
    for (String pair : header.isBlank() ? new String[0] : header.split(",", -1)) {
      String[] sides = pair.strip().split(" ", 2);
      String value = sides.length == 2 ? FileNames.decode(base64("Upload-Metadata", sides[1])) : "";
      if (sides[0].isEmpty() || pairs.put(sides[0], value) != null) {
        throw Problem.BAD_PARAMETER.because("Upload-Metadata has an empty or repeated key.");
      }
    }
    return pairs;
  }

  static @Nullable TusChecksum checksum(@Nullable String header) {
    if (header == null) {
      return null;
    }
    String[] sides = header.split(" ", 2);
    String algorithm = sides[0].toLowerCase(Locale.ROOT);
    if (sides.length < 2 || !List.of(ALGORITHMS.split(",", -1)).contains(algorithm)) {
      throw Problem.BAD_PARAMETER.because(
          "Upload-Checksum must be one of " + ALGORITHMS + ", a space and the digest in base64.");
    }
    return new TusChecksum(algorithm.replace("sha", "SHA-"), base64("Upload-Checksum", sides[1]));
  }

  /** The ids in {@code final;<url> <url>…}. The URLs are never fetched. */
  static List<String> partialIds(String header) {
    List<String> ids = new ArrayList<>();
    for (String url : header.substring("final;".length()).strip().split(" +", -1)) {
      Matcher id = PARTIAL_URL.matcher(url);
      if (!id.matches()) {
        throw Problem.BAD_PARAMETER.because(
            "Upload-Concat must list the URLs of partial uploads after \"final;\".");
      }
      ids.add(id.group(1));
    }
    return ids;
  }

  private static byte[] base64(String header, String text) {
    try {
      return Base64.getDecoder().decode(text.strip());
    } catch (IllegalArgumentException e) {
      throw Problem.BAD_PARAMETER.because(header + " has a value that is not base64.", e);
    }
  }
}
