package org.hashdrop.content;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Proof that a file is stored. As text it is the JSON that HTTP clients get.
 *
 * @param duplicate whether the key was already stored
 * @param name the name that now points to the content, for a named file
 * @param inbox the file's inbox. This field and the following ones are present only where they
 *     apply; all but {@code expires} appear only in events
 * @param modified the file's own modification time, if its source provides one
 * @param expires when the file expires, if it is not kept forever
 * @param grantedBy the caller that created the grant with which the file was sent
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
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Map<String, String> fields,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Instant modified,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Instant expires,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String grantedBy) {

  /** A receipt without {@code grantedBy}. */
  public Receipt(
      String url,
      String key,
      String sha256,
      long size,
      String contentType,
      @Nullable String filename,
      boolean duplicate,
      @Nullable String name,
      @Nullable String inbox,
      @Nullable String origin,
      @Nullable String by,
      @Nullable Map<String, Object> meta,
      @Nullable Map<String, String> fields,
      @Nullable Instant modified,
      @Nullable Instant expires) {
    this(
        url,
        key,
        sha256,
        size,
        contentType,
        filename,
        duplicate,
        name,
        inbox,
        origin,
        by,
        meta,
        fields,
        modified,
        expires,
        null);
  }

  /** A receipt of a file that is kept forever. */
  public Receipt(
      String url,
      String key,
      String sha256,
      long size,
      String contentType,
      @Nullable String filename,
      boolean duplicate,
      @Nullable String name,
      @Nullable String inbox,
      @Nullable String origin,
      @Nullable String by,
      @Nullable Map<String, Object> meta,
      @Nullable Map<String, String> fields,
      @Nullable Instant modified) {
    this(
        url,
        key,
        sha256,
        size,
        contentType,
        filename,
        duplicate,
        name,
        inbox,
        origin,
        by,
        meta,
        fields,
        modified,
        null);
  }

  /** A receipt of a file with no modification time of its own. */
  public Receipt(
      String url,
      String key,
      String sha256,
      long size,
      String contentType,
      @Nullable String filename,
      boolean duplicate,
      @Nullable String name,
      @Nullable String inbox,
      @Nullable String origin,
      @Nullable String by,
      @Nullable Map<String, Object> meta,
      @Nullable Map<String, String> fields) {
    this(
        url,
        key,
        sha256,
        size,
        contentType,
        filename,
        duplicate,
        name,
        inbox,
        origin,
        by,
        meta,
        fields,
        null);
  }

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
    return with(whose, modified);
  }

  @Internal
  public Receipt with(Provenance whose, @Nullable Instant ownDate) {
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
        whose.fields(),
        ownDate,
        expires,
        whose.grantedBy());
  }

  @Internal
  public Receipt expiringAt(Instant end) {
    return new Receipt(
        url,
        key,
        sha256,
        size,
        contentType,
        filename,
        duplicate,
        name,
        inbox,
        origin,
        by,
        meta,
        fields,
        modified,
        end,
        grantedBy);
  }

  @Override
  public String toString() {
    return Json.write(this);
  }
}
