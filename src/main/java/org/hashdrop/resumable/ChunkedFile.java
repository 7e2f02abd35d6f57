package org.hashdrop.resumable;

import java.util.List;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Json;
import org.hashdrop.content.Sha256;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * What a chunk says about the file that it belongs to.
 *
 * @param uploadId empty if the client sent none
 */
public record ChunkedFile(
    String owner, FileName name, int total, String uploadId, @Nullable Sha256 sha256) {
  public static final int MAX_CHUNKS = 100_000;

  /** The tag of whatever came without a hash. */
  static final String UNTAGGED = "any";

  /** The hash is left out, because a client may know it only by its last chunk. */
  Workspace workspace() {
    return Workspace.derived(
        Workspace.Kind.CHUNKS,
        Sha256.ofText(Json.write(List.of(owner, name.text(), total, uploadId))));
  }

  String tag() {
    return sha256 == null ? UNTAGGED : sha256.hex();
  }

  /** False for objects of a file with another hash. */
  boolean sees(String otherTag) {
    return sha256 == null || otherTag.equals(UNTAGGED) || otherTag.equals(tag());
  }
}
