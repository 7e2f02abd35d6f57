package org.hashdrop.store.embedded;

import org.jspecify.annotations.Nullable;

/** A stretch of a file. */
record ByteRange(long first, long length) {
  /** Resolves a Range header whose syntax S3Proxy has checked. No header means everything. */
  static ByteRange of(@Nullable String header, long size) {
    if (header == null) {
      return new ByteRange(0, size);
    }
    String[] ends = header.substring("bytes=".length()).split("-", 2);
    boolean suffix = ends[0].isEmpty();
    long first = suffix ? Math.max(0, size - Long.parseLong(ends[1])) : Long.parseLong(ends[0]);
    long last =
        suffix || ends[1].isEmpty() ? size - 1 : Math.min(size - 1, Long.parseLong(ends[1]));
    if (first > last) {
      throw S3Errors.invalidRange();
    }
    return new ByteRange(first, last - first + 1);
  }

  long end() {
    return first + length;
  }

  String contentRange(long size) {
    return "bytes " + first + "-" + (end() - 1) + "/" + size;
  }
}
