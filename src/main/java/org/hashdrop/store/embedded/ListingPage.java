package org.hashdrop.store.embedded;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.hashdrop.store.embedded.ListingWindows.Window;
import org.hashdrop.store.embedded.Volume.Stat;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.model.CommonPrefix;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.S3Object;

/**
 * Builds one page of a listing, by walking the directories in key order. All keys here are raw, as
 * {@link KeyPaths} defines.
 */
final class ListingPage {
  /** No UTF-8 byte is this high, so a prefix with it sorts after every key under that prefix. */
  private static final String PAST = "\u00ff";

  private final Volume volume;
  private final ListingWindows windows;
  private final String prefix;
  private final String delimiter;
  private final int maxKeys;
  private final boolean resumed;
  private final List<S3Object> objects = new ArrayList<>();
  private final List<CommonPrefix> groups = new ArrayList<>();

  /** Everything up to and including this has been listed. */
  private String after;

  private boolean truncated;

  ListingPage(Volume volume, ListingWindows windows, ListObjectsV2Request request) {
    this.volume = volume;
    this.windows = windows;
    prefix = KeyPaths.raw(requireNonNullElse(request.prefix(), ""));
    delimiter = KeyPaths.raw(requireNonNullElse(request.delimiter(), ""));
    maxKeys = requireNonNullElse(request.maxKeys(), 1000);
    after =
        request.continuationToken() == null
            ? KeyPaths.raw(requireNonNullElse(request.startAfter(), ""))
            : new String(Base64.getUrlDecoder().decode(request.continuationToken()), ISO_8859_1);
    resumed = !after.isEmpty();
    if (after.equals(groupOf(after))) {
      after += PAST;
    }
  }

  ListObjectsV2Response read() throws IOException {
    if (maxKeys > 0 && prefix.length() <= KeyPaths.MAX_KEY_BYTES) {
      walk(KeyPaths.directoryOf(prefix));
    }
    String token =
        Base64.getUrlEncoder().withoutPadding().encodeToString(after.getBytes(ISO_8859_1));
    return ListObjectsV2Response.builder()
        .contents(objects)
        .commonPrefixes(groups)
        .isTruncated(truncated)
        .nextContinuationToken(truncated ? token : null)
        .build();
  }

  private void walk(String directory) throws IOException {
    String lowest = after.compareTo(prefix) > 0 ? after : prefix;
    String from = lowest.startsWith(directory) ? KeyPaths.pieceAt(lowest, directory.length()) : "";
    Window window = windows.open(directory, from, resumed);
    try {
      while (!truncated && after.compareTo(directory + PAST) < 0) {
        String piece = window.ceiling(from);
        if (piece == null || !(directory + piece).startsWith(prefix)) {
          return;
        }
        if (KeyPaths.isDirectory(piece)) {
          walk(directory + piece);
        } else {
          visit(directory + piece);
        }
        from = piece + '\0';
      }
    } finally {
      if (truncated) {
        windows.park(window);
      } else {
        window.discard();
      }
    }
  }

  private void visit(String raw) throws IOException {
    if (raw.compareTo(after) <= 0) {
      return;
    }
    String key = KeyPaths.text(raw);
    Stat stat = volume.stat(KeyPaths.file(key)).orElse(null);
    if (stat == null || !stat.regular()) {
      return;
    }
    String group = groupOf(raw);
    if (objects.size() + groups.size() == maxKeys) {
      truncated = true;
    } else if (group != null) {
      groups.add(CommonPrefix.builder().prefix(KeyPaths.text(group)).build());
      after = group + PAST;
    } else {
      objects.add(
          S3Object.builder()
              .key(key)
              .size(stat.size())
              .lastModified(stat.modified())
              .eTag(ObjectFiles.eTag(stat))
              .build());
      after = raw;
    }
  }

  /** The common prefix under which a key is grouped, or null if there is none. */
  private @Nullable String groupOf(String raw) {
    int at =
        delimiter.isEmpty() || !raw.startsWith(prefix)
            ? -1
            : raw.indexOf(delimiter, prefix.length());
    return at < 0 ? null : raw.substring(0, at + delimiter.length());
  }
}
