package org.hashdrop.store.embedded;

import static java.util.Objects.requireNonNullElse;

import java.util.Map;
import java.util.TreeMap;
import org.gaul.s3proxy.checksum.FlexChecksum;
import org.jspecify.annotations.Nullable;

/** The stored headers of an object. On disk, each header is a "name: value" line. */
record Metadata(String contentType, Map<String, String> user) {
  private static final String DEFAULT_TYPE = "application/octet-stream";
  private static final String TYPE = "content-type";
  private static final String USER = "x-amz-meta-";

  static final Metadata NONE = new Metadata(DEFAULT_TYPE, Map.of());

  static Metadata of(@Nullable String contentType, Map<String, String> user) {
    Map<String, String> kept = new TreeMap<>(user);
    // S3Proxy adds the request's checksum here, which would cost every object a metadata file.
    kept.keySet().removeIf(name -> name.startsWith(FlexChecksum.METADATA_PREFIX));
    return new Metadata(requireNonNullElse(contentType, DEFAULT_TYPE), kept);
  }

  /** Skips lines that it does not know. */
  static Metadata parse(String text) {
    String type = null;
    Map<String, String> user = new TreeMap<>();
    for (String line : text.lines().toList()) {
      String[] field = line.split(": ", 2);
      if (field.length == 2 && field[0].equals(TYPE)) {
        type = field[1];
      } else if (field.length == 2 && field[0].startsWith(USER)) {
        user.put(field[0].substring(USER.length()), field[1]);
      }
    }
    return of(type, user);
  }

  String format() {
    StringBuilder text = new StringBuilder(TYPE + ": " + contentType + "\n");
    user.forEach((name, value) -> text.append(USER + name + ": " + value + "\n"));
    return text.toString();
  }
}
