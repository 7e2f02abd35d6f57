package org.hashdrop.store;

import java.util.List;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.springframework.stereotype.Component;

/**
 * Aborts multipart uploads that nobody will finish, without harm to content.
 *
 * <p>On Swift an object consists of its upload's S3 parts. If the store fails during
 * CompleteMultipartUpload, the object can exist while the upload is still listed, and an abort then
 * deletes the object's bytes. No call shows which parts an object uses, so an object that might use
 * this upload's parts is first copied onto itself.
 */
@Component
@Internal
public final class AbandonedUploads {
  private final Bucket bucket;
  private final Contents contents;
  private final Copier copier;

  AbandonedUploads(Bucket bucket, Contents contents, Copier copier) {
    this.bucket = bucket;
    this.contents = contents;
    this.copier = copier;
  }

  public void abort(Multipart upload) {
    ContentKey.parse(upload.key())
        .flatMap(contents::find)
        .filter(content -> mayBeMadeOf(content, upload))
        .ifPresent(this::giveBytesOfItsOwn);
    upload.abort();
  }

  /**
   * True if the content might consist of the upload's S3 parts. Archived objects are excluded: they
   * cannot be copied, and no store with archive classes shares bytes this way.
   */
  private static boolean mayBeMadeOf(Contents.Content content, Multipart upload) {
    long inParts = upload.parts().orElse(List.of()).stream().mapToLong(Multipart.Part::size).sum();
    return !content.archived() && inParts >= content.size();
  }

  private void giveBytesOfItsOwn(Contents.Content content) {
    String key = content.key().toString();
    copier.copy(key, key, content.size(), new ObjectLabel(content.contentType(), content.held()));
    if (bucket.head(key).filter(copy -> copy.size() == content.size()).isEmpty()) {
      throw Problem.STORE_UNAVAILABLE.because(
          "The store did not copy " + key + " completely, so its multipart upload is left open.");
    }
  }
}
