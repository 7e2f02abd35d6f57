package org.hashdrop.store;

import java.util.Map;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;

/**
 * The content type and metadata that are written with an object.
 *
 * @param held true for content that is first written with a hold, which garbage collection may
 *     therefore delete
 */
@Internal
public record ObjectLabel(String contentType, boolean held) {
  private static final String HELD = "hashdrop-held";
  static final String HELD_HEADER = "x-amz-meta-" + HELD;

  static ObjectLabel of(String contentType) {
    return new ObjectLabel(contentType, false);
  }

  static ObjectLabel of(String contentType, @Nullable Map<?, ?> metadata) {
    return new ObjectLabel(contentType, metadata != null && metadata.containsKey(HELD));
  }

  public Map<String, String> metadata() {
    return held ? Map.of(HELD, "true") : Map.of();
  }
}
