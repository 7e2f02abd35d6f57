package org.hashdrop.content;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/**
 * Proof that a file is stored. As text it is the JSON that HTTP clients get.
 *
 * @param duplicate whether the key was already stored
 * @param name the name that now points to the content, for a named file
 */
public record Receipt(
    String url,
    String key,
    String sha256,
    long size,
    String contentType,
    @Nullable String filename,
    boolean duplicate,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String name) {

  @Override
  public String toString() {
    return Json.write(this);
  }
}
