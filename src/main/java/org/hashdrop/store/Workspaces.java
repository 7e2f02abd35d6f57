package org.hashdrop.store;

import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Removes unfinished work from the bucket. */
@Component
public final class Workspaces {
  private static final int BATCH = 1000;

  private final Bucket bucket;
  private final Multiparts multiparts;

  Workspaces(Bucket bucket, Multiparts multiparts) {
    this.bucket = bucket;
    this.multiparts = multiparts;
  }

  /**
   * Removes a whole workspace. Its data goes first, so that nothing can be committed from the rest.
   */
  public void remove(Workspace workspace) {
    multiparts.list(workspace.dataKey()).forEach(open -> open.upload().abort());
    bucket.delete(workspace.dataKey());
    deleteAll(bucket.list(workspace.prefix()).map(StoredObject::key));
  }

  /** Deletes any number of objects, holding one batch of keys at a time. */
  public void deleteAll(Stream<String> keys) {
    Pages.inBatches(keys, BATCH, bucket::deleteAll);
  }
}
