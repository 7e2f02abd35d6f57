package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Problem;
import org.hashdrop.download.ContentReader;
import org.hashdrop.http.access.AccessPolicy;
import org.hashdrop.http.server.Call;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.NameLevels;
import org.hashdrop.names.Version;
import org.hashdrop.store.Contents;

/** Streams the content keys, the names and a name's versions as NDJSON. */
@HttpComponent
final class Listings {
  private record ContentRow(String url, String key, long size, Instant modified) {}

  private record NameRow(String name, String url, String sha256, long size, Instant modified) {
    static NameRow of(Version version) {
      return new NameRow(
          version.name().text(),
          version.key().url(),
          version.key().sha256().hex(),
          version.size(),
          version.modified());
    }
  }

  private record FolderRow(String prefix) {}

  private final Contents contents;
  private final NameLevels levels;
  private final NameIndex names;
  private final ContentReader reader;
  private final AccessPolicy access;

  Listings(
      Contents contents,
      NameIndex names,
      NameLevels levels,
      ContentReader reader,
      AccessPolicy access) {
    this.levels = levels;
    this.contents = contents;
    this.names = names;
    this.reader = reader;
    this.access = access;
  }

  void contents(Call call) throws IOException {
    access.requireListing();
    long limit = limit(call);
    String after = requireNonNullElse(call.query("after"), "");
    if (!after.matches("[0-9a-z.]{0,81}")) {
      throw Problem.BAD_PARAMETER.because(
          "after must be a content key, or the start of one, in lower case.");
    }
    call.sendLines(
        contents
            .list(after, (int) Math.min(limit, Integer.MAX_VALUE))
            .limit(limit)
            .map(
                content ->
                    new ContentRow(
                        content.key().url(),
                        content.key().toString(),
                        content.size(),
                        content.modified())));
  }

  void names(Call call) throws IOException {
    String prefix = FileNames.normalize(requireNonNullElse(call.query("prefix"), ""));
    List<String> listable = access.listable(prefix);
    long limit = limit(call);
    String after = requireNonNullElse(call.query("after"), "");
    String delimiter = requireNonNullElse(call.query("delimiter"), "");
    if (!delimiter.matches("/?")) {
      throw Problem.BAD_PARAMETER.because("delimiter can only be a slash.");
    }
    call.sendLines(
        (delimiter.isEmpty() ? allLevels(listable, after) : oneLevel(prefix, listable, after))
            .limit(limit));
  }

  private Stream<NameRow> allLevels(List<String> listable, String after) {
    FileName last = after.isEmpty() ? null : new FileName(after);
    return inTurn(listable, start -> names.list(start, last)).map(NameRow::of);
  }

  private Stream<Object> oneLevel(String prefix, List<String> listable, String after) {
    String last =
        after.isEmpty()
            ? ""
            : new FileName(after.replaceFirst("/$", "")).text() + (after.endsWith("/") ? "/" : "");
    AtomicReference<String> previous = new AtomicReference<>("");
    return inTurn(listable, start -> levels.list(prefix, start, last))
        // Two inboxes may lie in one folder.
        .filter(entry -> !entry.name().equals(previous.getAndSet(entry.name())))
        .map(
            entry ->
                entry.version() == null
                    ? new FolderRow(entry.name())
                    : NameRow.of(entry.version()));
  }

  /**
   * Concatenates listings lazily. flatMap would buffer each whole listing when the result is read
   * through an iterator.
   */
  static <T> Stream<T> inTurn(List<String> starts, Function<String, Stream<T>> listing) {
    return starts.stream().map(listing).reduce(Stream::concat).orElseGet(Stream::empty);
  }

  void versions(Call call) throws IOException {
    // Refuses anonymous callers if listings are off. Access to the name is already checked.
    access.listable(call.rest());
    FileName name = reader.newestVersion(new FileName(call.rest())).name();
    call.sendLines(names.versions(name).limit(limit(call)).map(NameRow::of));
  }

  private static long limit(Call call) {
    return Parameters.optionalNumber("limit", call.query("limit"), 1, Long.MAX_VALUE);
  }
}
