package org.hashdrop.names;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sha256;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.Pages;
import org.hashdrop.store.StoredObject;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The names in the bucket. Versions are only ever added, so writers cannot race. */
@Component
public final class NameIndex {
  private static final int PAGE = 1000;

  /** Sorts after every stamp. */
  static final String PAST_VERSIONS = "~";

  /**
   * The body of a version object whose type is the default for its extension. A listing shows the
   * object's size, which identifies this case, so a download need not read the object.
   */
  private static final String USUAL_TYPE = "=";

  /** {@code contentType} is null for a version that has the type of its content. */
  @Internal
  public record Typed(Version version, @Nullable String contentType) {}

  record OwnType(String contentType) {}

  private final Bucket bucket;

  NameIndex(Bucket bucket) {
    this.bucket = bucket;
  }

  /** Adds a version. Adding it again changes nothing. */
  public void add(Version version) {
    bucket.touch(version.objectKey());
  }

  /**
   * Adds a version with its own type, independent of the type under which its content is stored.
   */
  @Internal
  public void add(Version version, String contentType) {
    if (contentType.equals(usualType(version))) {
      bucket.put(version.objectKey(), USUAL_TYPE.getBytes(UTF_8));
    } else {
      bucket.putRecord(version.objectKey(), new OwnType(contentType));
    }
  }

  @Internal
  public Optional<Typed> newestWithType(FileName name) {
    return bucket.page(Version.prefix(name), "", 1).stream().findFirst().flatMap(this::typed);
  }

  /** The newest of the name's versions that has this content. */
  @Internal
  public Optional<Typed> newestWithType(FileName name, Sha256 content) {
    return bucket
        .list(Version.prefix(name))
        .filter(
            object ->
                Version.parse(object.key())
                    .filter(version -> version.key().sha256().equals(content))
                    .isPresent())
        .findFirst()
        .flatMap(this::typed);
  }

  private Optional<Typed> typed(StoredObject object) {
    return Version.parse(object.key()).map(version -> new Typed(version, typeOf(version, object)));
  }

  private @Nullable String typeOf(Version version, StoredObject object) {
    if (object.size() <= USUAL_TYPE.length()) {
      return object.size() == 0 ? null : usualType(version);
    }
    return ContentTypes.choose(
        bucket.readRecord(object.key(), OwnType.class).map(OwnType::contentType).orElse(null),
        version.key().extension());
  }

  private static String usualType(Version version) {
    return ContentTypes.choose(null, version.key().extension());
  }

  public Optional<Version> newest(FileName name) {
    return parse(bucket.page(Version.prefix(name), "", 1).stream()).findFirst();
  }

  /** Every version of {@code name}, newest first. */
  public Stream<Version> versions(FileName name) {
    return parse(bucket.list(Version.prefix(name)));
  }

  @Internal
  public boolean has(Version version) {
    return bucket.head(version.objectKey()).isPresent();
  }

  @Internal
  public void remove(Version version) {
    bucket.delete(version.objectKey());
  }

  /** Removes every version, oldest first, so that the name never serves an older one meanwhile. */
  public void delete(FileName name) {
    oldestFirst(name, page -> page.forEach(this::remove));
  }

  /** Passes every version to {@code action}, oldest first, one page at a time. */
  @Internal
  public void oldestFirst(FileName name, Consumer<List<Version>> action) {
    String prefix = Version.prefix(name);
    Deque<String> pageEnds = new ArrayDeque<>(List.of(""));
    Pages.inBatches(
        bucket.list(prefix), PAGE, page -> pageEnds.push(page.get(page.size() - 1).key()));
    while (pageEnds.size() > 1) {
      String end = pageEnds.pop();
      Deque<Version> oldestFirst = new ArrayDeque<>();
      parse(
              bucket
                  .list(prefix, pageEnds.element())
                  .takeWhile(object -> object.key().compareTo(end) <= 0))
          .forEach(oldestFirst::push);
      action.accept(List.copyOf(oldestFirst));
    }
  }

  /** Every version of every name. */
  public Stream<Version> allVersions() {
    return parse(bucket.list(Version.ROOT));
  }

  /** Every version of each name that starts with {@code prefix}, which is in NFC. */
  @Internal
  public Stream<Version> versionsUnder(String prefix) {
    return parse(bucket.list(Version.ROOT + FileName.escape(prefix)))
        .filter(version -> version.name().text().startsWith(prefix));
  }

  /** The newest version of each name that starts with {@code prefix}, in key order. */
  public Stream<Version> list(String prefix, @Nullable FileName after) {
    String normal = FileNames.normalize(prefix);
    String keyPrefix = Version.ROOT + FileName.escape(normal);
    return Pages.stream(
            after == null ? "" : Version.prefix(after) + PAST_VERSIONS,
            start -> page(keyPrefix, start))
        // The versions of "a" have keys that begin like those of the names in "a/".
        .filter(version -> version.name().text().startsWith(normal));
  }

  private Pages.Page<String, Version> page(String keyPrefix, String start) {
    List<StoredObject> objects = bucket.page(keyPrefix, start, PAGE);
    Map<FileName, Version> newest = new LinkedHashMap<>();
    parse(objects.stream()).forEach(version -> newest.putIfAbsent(version.name(), version));
    String next = null;
    if (objects.size() == PAGE) {
      String last = objects.get(PAGE - 1).key();
      next =
          Version.parse(last)
              .map(version -> Version.prefix(version.name()) + PAST_VERSIONS)
              .orElse(last);
    }
    return new Pages.Page<>(List.copyOf(newest.values()), next);
  }

  static Stream<Version> parse(Stream<StoredObject> objects) {
    return objects
        .map(object -> Version.parse(object.key()))
        .filter(Optional::isPresent)
        .map(Optional::orElseThrow);
  }
}
