package org.hashdrop.http;

import org.jspecify.annotations.Nullable;

/** The field in which Uppy sends a file's path, when its user has chosen a folder. */
final class RelativePath {
  static final String FIELD = "relativePath";

  private RelativePath() {}

  /**
   * The filename within the path's folder, or empty if it has none. The path's own last segment is
   * not used: the user may have renamed the file, and a file outside any folder has the path
   * "null".
   */
  static String join(String path, @Nullable String filename) {
    String folder = path.substring(0, path.lastIndexOf('/') + 1).replaceFirst("^\\.?/+", "");
    return folder.isEmpty() || filename == null || filename.isEmpty() ? "" : folder + filename;
  }
}
