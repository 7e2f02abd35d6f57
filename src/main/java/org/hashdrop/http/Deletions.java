package org.hashdrop.http;

import org.hashdrop.activity.Activity;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.download.ContentReader;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.Requester;
import org.hashdrop.names.Version;
import org.hashdrop.retention.Erasure;
import org.hashdrop.store.Contents;
import org.hashdrop.trail.Action;

/** Deletes content, or a name. */
@HttpComponent
final class Deletions {

  private final ContentReader reader;
  private final Erasure erasure;
  private final Activity activity;

  Deletions(ContentReader reader, Erasure erasure, Activity activity) {
    this.activity = activity;
    this.reader = reader;
    this.erasure = erasure;
  }

  void content(Call call) {
    Contents.Content content = reader.byKey(call.rest());
    new Conditions(call, content.key().sha256(), content.modified()).requireForWrite();
    erasure.deleteContent(content);
    record(call, content.key(), content.size());
    call.status(204);
  }

  void name(Call call) {
    Version newest = reader.newestVersion(new FileName(call.rest()));
    new Conditions(call, newest.key().sha256(), null).requireForWrite();
    erasure.deleteName(newest.name());
    record(call, newest.key(), newest.size());
    call.status(204);
  }

  private void record(Call call, ContentKey key, long size) {
    activity.record(
        Requester.of(call.request()).did(Action.DELETED).key(key.toString()).size(size));
  }
}
