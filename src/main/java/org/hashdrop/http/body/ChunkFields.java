package org.hashdrop.http.body;

import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * The query parameters and form fields of a request that may say where a file or a chunk belongs.
 */
@Internal
public final class ChunkFields {
  public static final int MAX_BYTES = 4 * Sizes.KIB;

  /** Bounds the fields kept from one form. No widget sends this many. */
  private static final int MOST = 64;

  /** Matches relevant field names, after they are lowercased and their separators are removed. */
  private static final Pattern TELLING =
      Pattern.compile(
          ".*chunk.*|(dz|qq|resumable|flow).*|(file)?name|uploadid|sha256|offset|total|metadata|partnumber|startoffset|sessionid|comp|relativepath");

  private static final Pattern SEPARATOR = Pattern.compile("[^a-z0-9]");

  private final Map<String, String> values = new HashMap<>();
  private final Set<String> tooLong = new HashSet<>();
  private final Set<String> fromQuery;

  public ChunkFields(Map<String, String> query) {
    query.forEach(
        (name, value) -> {
          if (wants(name)) {
            values.put(name, value);
          }
        });
    fromQuery = new HashSet<>(values.keySet());
  }

  static String plain(String name) {
    return SEPARATOR.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  public boolean wants(String name) {
    return values.size() < MOST && name.length() < 100 && TELLING.matcher(plain(name)).matches();
  }

  /**
   * Keeps a form's first field of each name. {@code start} is the value's first bytes: one more
   * than the limit if the value is too long.
   */
  public void add(String name, byte[] start) {
    if (fromQuery.remove(name) || !values.containsKey(name)) {
      values.put(name, FileNames.decode(start));
      if (start.length > MAX_BYTES) {
        tooLong.add(name);
      }
    }
  }

  public boolean has(String name) {
    return values.containsKey(name);
  }

  public @Nullable String get(String name) {
    if (tooLong.contains(name)) {
      throw Problem.BAD_PARAMETER.because(
          name + " is longer than " + Sizes.describe(MAX_BYTES) + ".");
    }
    return values.get(name);
  }

  public String orEmpty(String name) {
    return requireNonNullElse(get(name), "");
  }

  Map<String, String> all() {
    return values;
  }
}
