package org.hashdrop.resumable;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.ingest.Upload;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * What a chunk says about the file that it belongs to.
 *
 * @param uploadId empty if the client sent none
 */
public record ChunkedFile(
    String owner,
    FileName name,
    int total,
    String uploadId,
    @Nullable Sha256 sha256,
    ChunkTerms terms,
    UploadTerms sender) {
  public static final int MAX_CHUNKS = 100_000;

  /** The tag of chunks and other objects that came without a hash of the whole file. */
  @Internal public static final String UNTAGGED = "any";

  public ChunkedFile(
      String owner, FileName name, int total, String uploadId, @Nullable Sha256 sha256) {
    this(owner, name, total, uploadId, sha256, ChunkTerms.USUAL, UploadTerms.NONE);
  }

  /**
   * The workspace for this file's chunks. Its id does not depend on the file's hash, because a
   * client may know the hash only when it sends the last chunk.
   */
  @Internal
  public Workspace workspace() {
    List<Object> identity = new ArrayList<>(List.of(owner, name.text(), total, uploadId));
    if (!terms.equals(ChunkTerms.USUAL)) {
      identity.addAll(List.of(terms.series(), terms.size(), terms.named()));
    }
    Optional.ofNullable(sender.provenance().inbox()).ifPresent(identity::add);
    return Workspace.derived(Workspace.Kind.CHUNKS, Sha256.ofText(Json.write(identity)));
  }

  /** Gives {@code upload} this file's name and type. */
  @Internal
  public Upload describe(Upload upload) {
    upload.withType(terms.type()).withTerms(sender).withClaimsOf(List.of(workspace()));
    return terms.named() ? upload.withName(name) : upload.withFilename(name.lastSegment());
  }

  @Internal
  public void requireSize(long size) {
    if (terms.sizeIsExact() && terms.size() != Sizes.UNKNOWN && terms.size() != size) {
      throw Problem.INCOMPLETE_BODY.because(
          "The chunks add up to %d bytes, but the file was declared as %d. Nothing was stored."
              .formatted(size, terms.size()));
    }
  }

  /** True for numbered chunks with neither an uploadId nor a hash to tell two files apart. */
  @Internal
  public boolean isKnownOnlyByName() {
    return isSentBy(ChunkTerms.Sender.READS_ANSWERS) && uploadId.isEmpty() && sha256 == null;
  }

  boolean isSentBy(ChunkTerms.Sender sender) {
    return terms.sender() == sender;
  }

  @Internal
  public String tag() {
    return sha256 == null ? UNTAGGED : sha256.hex();
  }

  /** False if {@code otherTag} marks an object that belongs to a file with a different hash. */
  @Internal
  public boolean sees(String otherTag) {
    return sha256 == null || otherTag.equals(UNTAGGED) || otherTag.equals(tag());
  }
}
