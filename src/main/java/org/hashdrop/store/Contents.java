package org.hashdrop.store;

import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.HashingStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.springframework.stereotype.Component;

/** The objects under content keys, and their damage flags under {@code suspect/}. */
@Component
public final class Contents {
  private static final String SUSPECT = "suspect/";

  /** Up to this size, reading a whole object takes about as long as reading one byte. */
  private static final long MOST_HASHED = Sizes.MIB;

  private static final long MOST_HASHED_FOR_WANT_OF_A_SIZE = 64 * Sizes.MIB;

  /**
   * Content that the bucket has. Only {@link #find} tells whether it was first written with a hold.
   */
  public record Content(
      ContentKey key,
      long size,
      String contentType,
      Instant modified,
      boolean archived,
      boolean held) {
    public Content(
        ContentKey key, long size, String contentType, Instant modified, boolean archived) {
      this(key, size, contentType, modified, archived, false);
    }

    @Internal
    public Content withType(String type) {
      return new Content(key, size, type, modified, archived, held);
    }
  }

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
        object.archived(),
        object.held());
  }

  public void delete(ContentKey key) {
    bucket.delete(key.toString());
    clearSuspicion(key);
  }

  /** Sets the damage flag, so that the next upload of this content replaces the object. */
  public void suspect(ContentKey key) {
    bucket.touch(SUSPECT + key);
  }

  /**
   * True if the content is readable and shows no sign of damage. {@code size} may be unknown. A
   * small object is hashed. For a larger one, only the first byte is read.
   */
  public boolean isIntact(Content content, long size) {
    boolean sizeKnown = size != Sizes.UNKNOWN;
    boolean whole = content.size() <= (sizeKnown ? MOST_HASHED : MOST_HASHED_FOR_WANT_OF_A_SIZE);
    // If the size is known, the caller has the bytes, and writing them again reveals an outage.
    return looksIntact(content, size) && readsBack(content, whole, /* failsInOutage= */ !sizeKnown);
  }

  /**
   * Like {@link #isIntact}, but reads only the first byte, and throws if the store is unavailable.
   */
  public boolean isReadable(Content content, long size) {
    return looksIntact(content, size)
        && readsBack(content, /* whole= */ false, /* failsInOutage= */ true);
  }

  private boolean looksIntact(Content content, long size) {
    return !content.archived()
        && (size == Sizes.UNKNOWN || size == content.size())
        && bucket.head(SUSPECT + content.key()).isEmpty();
  }

  /** Reads bytes, because on Swift a HEAD succeeds even for an object whose segments are gone. */
  private boolean readsBack(Content content, boolean whole, boolean failsInOutage) {
    long end = whole ? content.size() : Math.min(1, content.size());
    try (HashingStream bytes = new HashingStream(bucket.open(content.key().toString(), 0, end))) {
      bytes.transferTo(OutputStream.nullOutputStream());
      return !whole || bytes.sha256().equals(content.key().sha256());
    } catch (IOException | ProblemException unreadable) {
      if (failsInOutage && ProblemException.from(unreadable).problem() != Problem.STORE_REFUSED) {
        throw ProblemException.from(unreadable);
      }
      return false;
    }
  }

  public void clearSuspicion(ContentKey key) {
    bucket.delete(SUSPECT + key);
  }
}
