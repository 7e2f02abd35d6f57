package org.hashdrop.store.embedded;

import java.util.TreeMap;
import org.hashdrop.content.ByteRange;
import org.jspecify.annotations.Nullable;

/**
 * Decides where each S3 part goes in an upload's data file, by guessing its offset in the finished
 * object. The ranges of two parts never overlap. The upload's lock guards this object.
 */
final class PartOffsets {
  /** A part that is further ahead than this would leave a large hole. */
  private static final int MAX_GAP = 64;

  private final TreeMap<Integer, ByteRange> byNumber = new TreeMap<>();

  /** Reserves a range, or returns null if the part needs a file of its own. */
  @Nullable ByteRange reserve(int number, long length) {
    var lower = byNumber.lowerEntry(number);
    var higher = byNumber.higherEntry(number);
    ByteRange before = lower == null ? new ByteRange(0, 0) : lower.getValue();
    int gap = number - 1 - (lower == null ? 0 : lower.getKey());
    // Parts keep their size or grow, except for the last.
    long start = before.end() + gap * Math.max(before.length(), length);
    var place = new ByteRange(start, start + length);
    if (byNumber.containsKey(number)
        || gap > MAX_GAP
        || (higher != null && place.end() > higher.getValue().start())) {
      return null;
    }
    byNumber.put(number, place);
    return place;
  }

  void restore(int number, ByteRange place) {
    byNumber.put(number, place);
  }

  void release(int number) {
    byNumber.remove(number);
  }

  int count() {
    return byNumber.size();
  }

  /** Nothing past this is in use. */
  long end() {
    return byNumber.isEmpty() ? 0 : byNumber.lastEntry().getValue().end();
  }
}
