package org.hashdrop.http;

import org.hashdrop.activity.Activity;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.download.ContentReader;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.Requester;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.store.Contents;
import org.hashdrop.trail.Action;

/** Deletes content, or a name. Neither touches the other. */
@HttpComponent
final class Deletions {

  private final ContentReader reader;
  private final Contents contents;
  private final NameIndex names;
  private final Activity activity;

  Deletions(ContentReader reader, Contents contents, NameIndex names, Activity activity) {
    this.activity = activity;
    this.reader = reader;
    this.contents = contents;
    this.names = names;
  }

  void content(Call call) {
    Contents.Content content = reader.byKey(call.rest());
    new Conditions(call, content.key().sha256(), content.modified()).requireForWrite();
    contents.delete(content.key());
    record(call, content.key(), content.size());
    call.status(204);
  }

  void name(Call call) {
    Version newest = reader.newestVersion(new FileName(call.rest()));
    new Conditions(call, newest.key().sha256(), null).requireForWrite();
    names.delete(newest.name());
    record(call, newest.key(), newest.size());
    call.status(204);
  }

  private void record(Call call, ContentKey key, long size) {
    activity.record(
        Requester.of(call.request()).did(Action.DELETED).key(key.toString()).size(size));
  }
}
