package org.hashdrop.store;

import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.SetupException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Refuses a bucket whose listings are not sorted, since chunks and versions are found by order. */
final class ListingOrder {
  private static final Logger log = LoggerFactory.getLogger(ListingOrder.class);

  /** This many keys are in order by chance once in 720 times. */
  private static final int ENOUGH = 6;

  static final List<String> SHUFFLED = List.of("3", "6", "1", "5", "2", "4");

  private final Bucket bucket;
  private final StoreThreads threads;

  ListingOrder(Bucket bucket, StoreThreads threads) {
    this.bucket = bucket;
    this.threads = threads;
  }

  void require() {
    try {
      List<String> keys = names(bucket.firstPageOfRoot(4 * ENOUGH).stream());
      if (keys.size() < ENOUGH && isSorted(keys)) {
        keys = listKeysOfOurOwn();
      }
      SetupException.require(
          isSorted(keys),
          "The "
              + bucket.description()
              + " does not list its keys in order, which is typical of a directory bucket; use a general purpose bucket.");
    } catch (ProblemException e) {
      // Read-only credentials are enough for downloads. Chunked uploads check the order again.
      log.debug("The order of listings was not checked.", e);
    }
  }

  private List<String> listKeysOfOurOwn() {
    Workspace workspace = Workspace.forStaging();
    List<String> keys = SHUFFLED.stream().map(workspace::key).toList();
    threads.forEach(keys, bucket::touch);
    try {
      return names(bucket.list(workspace.prefix()));
    } finally {
      bucket.deleteAll(keys);
    }
  }

  private static List<String> names(Stream<StoredObject> objects) {
    return objects.map(StoredObject::key).toList();
  }

  /** Compares only keys made of characters that stores and Java sort in the same order. */
  private static boolean isSorted(List<String> keys) {
    List<String> plain = keys.stream().filter(key -> key.matches("[0-9a-z./]+")).toList();
    return plain.equals(plain.stream().sorted().toList());
  }
}
