package org.hashdrop.http;

import org.hashdrop.access.Grant;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.http.access.Callers;
import org.hashdrop.http.access.GrantRequests;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.LinkErrorPage;
import org.hashdrop.names.NameIndex;

/** Sends a person who has opened an upload link, or a folder's link, on to the page. */
@HttpComponent
final class LinkRedirects {
  private final NameIndex names;

  LinkRedirects(NameIndex names) {
    this.names = names;
  }

  static boolean opensUploadLink(Call call) {
    return isFromBrowser(call) && call.rest().isEmpty();
  }

  /**
   * A prefix that does not end in a slash may be a file's whole name too, and then that is served.
   */
  boolean opensFolderLink(Call call) {
    Grant grant = Callers.current().grant();
    String path = FileNames.normalize(call.rest());
    return grant != null
        && isFromBrowser(call)
        && path.equals(grant.prefix())
        && (path.isEmpty() || path.endsWith("/") || names.newest(new FileName(path)).isEmpty());
  }

  private static boolean isFromBrowser(Call call) {
    return LinkErrorPage.isLinkInBrowser(call.request()) && !GrantRequests.query(call).isEmpty();
  }

  /** In the fragment, the grant is in no later request's URL. */
  static void sendToPage(Call call) {
    String fragment = "#" + GrantRequests.query(call).substring(1);
    call.status(303)
        .set("Cache-Control", "no-store")
        .set("Location", Call.relativeRoot(call.request()) + fragment);
  }
}
