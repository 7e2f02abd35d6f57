package org.hashdrop.names;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Pages;
import org.hashdrop.store.StoredObject;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Lists one level of names, as a file manager would. In the store each name is a folder of
 * versions, so listing with a delimiter would cost a request for every file. This class lists
 * without a delimiter, and skips past subfolders.
 */
@Internal
@Component
public final class NameLevels {
  private static final int PAGE = 1000;

  /** The newest version of a name, or else a folder's name with its trailing slash. */
  public record Entry(String name, @Nullable Version version) {}

  /** A name can be both a file and a folder. */
  private static final class Child {
    @Nullable Version file;
    boolean folder;
  }

  private final Bucket bucket;
  private final NameIndex names;

  NameLevels(Bucket bucket, NameIndex names) {
    this.bucket = bucket;
    this.names = names;
  }

  /**
   * The entries that start with {@code prefix}, each up to its next slash.
   *
   * @param after the name of the last entry that the caller has, or empty
   * @param within a filter that starts with {@code prefix}; only names that start with it are
   *     listed
   */
  public Stream<Entry> list(String prefix, String within, String after) {
    String start =
        after.isEmpty()
            ? ""
            : after.endsWith("/") ? past(after.substring(0, after.length() - 1)) : key(after) + "/";
    return Pages.stream(start, from -> page(prefix, within, from))
        .filter(entry -> !entry.name().equals(after));
  }

  /** The file with this name, or else the folder with this name if it contains any file. */
  public Optional<Entry> find(FileName name) {
    return bucket.page(key(name.text()) + "/", "", 1).stream()
        .findFirst()
        .map(
            first ->
                Version.parse(first.key())
                    .filter(version -> version.name().equals(name))
                    .or(() -> names.newest(name))
                    .map(version -> new Entry(name.text(), version))
                    .orElseGet(() -> new Entry(name.text() + "/", null)));
  }

  private Pages.Page<String, Entry> page(String prefix, String within, String start) {
    List<StoredObject> objects = bucket.page(key(within), start, PAGE);
    Map<String, Child> children = new LinkedHashMap<>();
    String last = "";
    for (Version version : NameIndex.parse(objects.stream()).toList()) {
      String name = version.name().text();
      int slash = name.indexOf('/', prefix.length());
      // The versions of "a" have keys that begin like those of the names in "a/".
      if (name.startsWith(within)) {
        last = slash < 0 ? name : name.substring(0, slash);
        Child child = children.computeIfAbsent(last, unused -> new Child());
        child.folder |= slash >= 0;
        child.file = child.file == null && slash < 0 ? version : child.file;
      }
    }
    String next = objects.size() < PAGE ? null : objects.get(PAGE - 1).key();
    if (next != null && !last.isEmpty() && next.startsWith(key(last) + "/")) {
      complete(last, requireNonNull(children.get(last)), within);
      next = past(last);
    }
    return new Pages.Page<>(entries(children), next);
  }

  /** Completes the child whose keys continue beyond the end of the page. */
  private void complete(String name, Child child, String within) {
    FileName whole = new FileName(name);
    if (child.file == null && name.startsWith(within)) {
      child.file = names.newest(whole).orElse(null);
    }
    child.folder =
        child.folder
            || !bucket
                .page(key(name) + "/", Version.prefix(whole) + NameIndex.PAST_VERSIONS, 1)
                .isEmpty();
  }

  private static List<Entry> entries(Map<String, Child> children) {
    List<Entry> entries = new ArrayList<>();
    children.forEach(
        (name, child) -> {
          if (child.file != null) {
            entries.add(new Entry(name, child.file));
          }
          if (child.folder) {
            entries.add(new Entry(name + "/", null));
          }
        });
    return entries;
  }

  private static String key(String text) {
    return Version.ROOT + FileName.escape(text);
  }

  /** "0" is the character after the slash. */
  private static String past(String name) {
    return key(name) + "0";
  }
}
