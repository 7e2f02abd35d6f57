package org.hashdrop.content;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Proof that a file is stored. As text it is the JSON that HTTP clients get.
 *
 * @param duplicate whether the key was already stored
 * @param name the name that now points to the content, for a named file
 * @param inbox like the four after it, only in an event, and there only where it applies
 */
public record Receipt(
    String url,
    String key,
    String sha256,
    long size,
    String contentType,
    @Nullable String filename,
    boolean duplicate,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String name,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String inbox,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String origin,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String by,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Map<String, Object> meta,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Map<String, String> fields) {
  /** A receipt as its sender gets it. */
  public Receipt(
      String url,
      String key,
      String sha256,
      long size,
      String contentType,
      @Nullable String filename,
      boolean duplicate,
      @Nullable String name) {
    this(
        url,
        key,
        sha256,
        size,
        contentType,
        filename,
        duplicate,
        name,
        null,
        null,
        null,
        null,
        null);
  }

  /** This receipt as the data of an event. */
  public Receipt with(Provenance whose) {
    return new Receipt(
        url,
        key,
        sha256,
        size,
        contentType,
        filename,
        duplicate,
        name,
        whose.inbox(),
        whose.origin(),
        whose.by(),
        whose.meta(),
        whose.fields());
  }

  @Override
  public String toString() {
    return Json.write(this);
  }
}
