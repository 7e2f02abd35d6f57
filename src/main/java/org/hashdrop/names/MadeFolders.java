package org.hashdrop.names;

import com.google.common.base.CharMatcher;
import java.util.stream.Stream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoredObject;
import org.springframework.stereotype.Component;

/**
 * Folders that were created explicitly, and so exist even while they are empty. Their keys start
 * with their depth, so that one listing returns one level, in the same order as the keys of names.
 */
@Internal
@Component
public final class MadeFolders {
  private static final String END = "/@";

  private final Bucket bucket;

  MadeFolders(Bucket bucket) {
    this.bucket = bucket;
  }

  public void add(FileName folder) {
    bucket.touch(key(folder.text()) + END);
  }

  public boolean has(FileName folder) {
    return bucket.head(key(folder.text()) + END).isPresent();
  }

  public void remove(FileName folder) {
    bucket.delete(key(folder.text()) + END);
  }

  /**
   * The folders that start with {@code prefix} and have no further slash.
   *
   * @param after the last name that the caller has, or empty
   */
  public Stream<FileName> list(String prefix, String after) {
    int start = level(prefix).length();
    return bucket
        .list(key(prefix), after.isEmpty() ? "" : key(after) + END)
        .map(StoredObject::key)
        .filter(key -> key.endsWith(END))
        .flatMap(
            key -> FileName.unescape(key.substring(start, key.length() - END.length())).stream());
  }

  private static String key(String name) {
    return level(name) + FileName.escape(name);
  }

  private static String level(String name) {
    return "folders/" + CharMatcher.is('/').countIn(name) + "/";
  }
}
