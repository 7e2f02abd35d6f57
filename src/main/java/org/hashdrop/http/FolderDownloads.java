package org.hashdrop.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.hashdrop.activity.Activity;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.download.zip.FolderZip;
import org.hashdrop.http.access.AccessPolicy;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.Requester;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.trail.Action;

/** {@code GET /download?prefix=}: the newest version of each name under it, as a zip file. */
@HttpComponent
final class FolderDownloads {
  private final FolderZip zip;
  private final NameIndex names;
  private final AccessPolicy access;
  private final Activity activity;

  FolderDownloads(FolderZip zip, NameIndex names, AccessPolicy access, Activity activity) {
    this.zip = zip;
    this.names = names;
    this.access = access;
    this.activity = activity;
  }

  static boolean isAskedFor(Call call) {
    return call.rest().isEmpty() && call.query("prefix") != null && call.query("fileName") == null;
  }

  void send(Call call) throws IOException {
    String prefix = FileNames.normalize(requireNonNull(call.query("prefix")));
    List<String> readable = access.listable(prefix);
    if (readable.isEmpty()) {
      throw Problem.FORBIDDEN.because("The token may not read any name under that prefix.");
    }
    call.awaitLongTurn();
    Iterator<Version> versions =
        Listings.inTurn(readable, start -> names.list(start, null)).iterator();
    if (!versions.hasNext()) {
      throw Problem.NOT_FOUND.because("No name begins with " + Json.quote(prefix) + ".");
    }
    String title = FileNames.baseName(prefix.replaceFirst("/$", ""));
    call.set("Content-Type", "application/zip")
        .set("Cache-Control", "no-store")
        .set(
            "Content-Disposition",
            Disposition.of("attachment", (title.isEmpty() ? "files" : title) + ".zip"));
    if (!call.isHead()) {
      String folder = prefix.substring(0, prefix.lastIndexOf('/') + 1);
      zip.write(versions, folder, version -> record(call, version), call.output());
    }
  }

  private void record(Call call, Version version) {
    activity.record(
        Requester.of(call.request())
            .did(Action.DOWNLOADED)
            .name(version.name().text())
            .key(version.key().toString())
            .size(version.size())
            .detail("In a zip file."));
  }
}
