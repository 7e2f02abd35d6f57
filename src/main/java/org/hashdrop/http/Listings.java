package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.time.Instant;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Problem;
import org.hashdrop.download.ContentReader;
import org.hashdrop.http.access.AccessPolicy;
import org.hashdrop.http.server.Call;
import org.hashdrop.names.NameIndex;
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

  private final Contents contents;
  private final NameIndex names;
  private final ContentReader reader;
  private final AccessPolicy access;

  Listings(Contents contents, NameIndex names, ContentReader reader, AccessPolicy access) {
    this.contents = contents;
    this.names = names;
    this.reader = reader;
    this.access = access;
  }

  void contents(Call call) throws IOException {
    long limit = admit(call);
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
    long limit = admit(call);
    String after = requireNonNullElse(call.query("after"), "");
    String prefix = requireNonNullElse(call.query("prefix"), "");
    call.sendLines(
        names
            .list(prefix, after.isEmpty() ? null : new FileName(after))
            .limit(limit)
            .map(NameRow::of));
  }

  void versions(Call call) throws IOException {
    long limit = admit(call);
    FileName name = reader.newestVersion(new FileName(call.rest())).name();
    call.sendLines(names.versions(name).limit(limit).map(NameRow::of));
  }

  /** Returns how many rows are wanted. */
  private long admit(Call call) {
    access.requireListing();
    return Parameters.optionalNumber("limit", call.query("limit"), 1, Long.MAX_VALUE);
  }
}
