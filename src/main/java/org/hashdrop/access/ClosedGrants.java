package org.hashdrop.access;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.util.concurrent.UncheckedExecutionException;
import java.time.Duration;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.store.Bucket;
import org.springframework.stereotype.Component;

/**
 * The grants that were closed (revoked) before they expired. Each is recorded as an empty object in
 * the bucket, so that all nodes see it.
 */
@Internal
@Component
public final class ClosedGrants {
  private static final String ROOT = "closed-grants/";

  /** How long a node caches whether a grant is closed. */
  private static final Duration REMEMBERED = Duration.ofSeconds(5);

  private static final int MOST_REMEMBERED = 10_000;

  private final Bucket bucket;
  private final LoadingCache<Sha256, Boolean> closed;

  ClosedGrants(Bucket bucket) {
    this.bucket = bucket;
    closed =
        CacheBuilder.newBuilder()
            .expireAfterWrite(REMEMBERED)
            .maximumSize(MOST_REMEMBERED)
            .build(CacheLoader.from(id -> bucket.head(ROOT + id).isPresent()));
  }

  public void add(Sha256 id) {
    bucket.touch(ROOT + id);
    closed.put(id, true);
  }

  /** Fails if the result is not cached and the store is unavailable. */
  public boolean contains(Sha256 id) {
    try {
      return closed.getUnchecked(id);
    } catch (UncheckedExecutionException e) {
      throw ProblemException.from(e);
    }
  }
}
