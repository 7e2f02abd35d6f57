package org.hashdrop.http;

import org.hashdrop.content.FileName;
import org.hashdrop.content.Json;
import org.hashdrop.download.ContentReader;
import org.hashdrop.http.access.Callers;
import org.hashdrop.http.server.Call;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.store.Contents;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deletes content, or a name. Neither touches the other. */
@HttpComponent
final class Deletions {
  private static final Logger log = LoggerFactory.getLogger(Deletions.class);

  private final ContentReader reader;
  private final Contents contents;
  private final NameIndex names;

  Deletions(ContentReader reader, Contents contents, NameIndex names) {
    this.reader = reader;
    this.contents = contents;
    this.names = names;
  }

  void content(Call call) {
    Contents.Content content = reader.byKey(call.rest());
    new Conditions(call, content.key().sha256(), content.modified()).requireForWrite();
    contents.delete(content.key());
    log.info("deleted key={} by={}", content.key(), Json.quote(Callers.current().id()));
    call.status(204);
  }

  void name(Call call) {
    Version newest = reader.newestVersion(new FileName(call.rest()));
    new Conditions(call, newest.key().sha256(), null).requireForWrite();
    names.delete(newest.name());
    log.info(
        "deleted name={} by={}",
        Json.quote(newest.name().text()),
        Json.quote(Callers.current().id()));
    call.status(204);
  }
}
