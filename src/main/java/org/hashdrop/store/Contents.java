package org.hashdrop.store;

import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Sizes;
import org.springframework.stereotype.Component;

/** The objects under content keys, and the marks on those that were found damaged. */
@Component
public final class Contents {
  private static final String SUSPECT = "suspect/";

  /** Content that the bucket has. */
  public record Content(
      ContentKey key, long size, String contentType, Instant modified, boolean archived) {}

  private final Bucket bucket;

  Contents(Bucket bucket) {
    this.bucket = bucket;
  }

  public Optional<Content> find(ContentKey key) {
    return bucket.head(key.toString()).map(object -> describe(key, object));
  }

  /** All content in key order, from the first key after {@code after}. */
  public Stream<Content> list(String after, int pageSize) {
    return bucket
        .listRoot(after, pageSize)
        // No content key sorts after the hex digits, and a shared bucket may hold much that does.
        .takeWhile(object -> object.key().compareTo("g") < 0)
        .map(object -> ContentKey.parse(object.key()).map(key -> describe(key, object)))
        .filter(Optional::isPresent)
        .map(Optional::orElseThrow);
  }

  private static Content describe(ContentKey key, StoredObject object) {
    return new Content(
        key,
        object.size(),
        ContentTypes.choose(object.contentType(), key.extension()),
        object.modified(),
        object.archived());
  }

  public void delete(ContentKey key) {
    bucket.delete(key.toString());
    clearSuspicion(key);
  }

  /** Makes the next upload of this content replace the object instead of being a duplicate. */
  public void suspect(ContentKey key) {
    bucket.touch(SUSPECT + key);
  }

  /** True if the content can be read and nothing speaks against it. {@code size} may be unknown. */
  public boolean isIntact(Content content, long size) {
    return !content.archived()
        && (size == Sizes.UNKNOWN || size == content.size())
        && bucket.head(SUSPECT + content.key()).isEmpty();
  }

  public void clearSuspicion(ContentKey key) {
    bucket.delete(SUSPECT + key);
  }
}
