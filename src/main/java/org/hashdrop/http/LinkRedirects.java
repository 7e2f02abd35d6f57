package org.hashdrop.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.hashdrop.access.Grant;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.access.Callers;
import org.hashdrop.http.access.GrantRequests;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.LinkErrorPage;
import org.hashdrop.names.NameIndex;

/** Redirects a browser that opens an upload link or a folder link to the web page. */
@HttpComponent
final class LinkRedirects {
  /** nginx allows 4 KiB for all the headers of a response. */
  private static final int LONGEST_LOCATION = 3 * Sizes.KIB;

  private final NameIndex names;

  LinkRedirects(NameIndex names) {
    this.names = names;
  }

  static boolean opensUploadLink(Call call) {
    return isFromBrowser(call) && call.rest().isEmpty();
  }

  /**
   * A prefix that does not end in a slash may also be a file's full name. That file is then served.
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

  /** Puts the grant in the URL's fragment, so that it appears in no later request's URL. */
  static void sendToPage(Call call) throws IOException {
    String page = Call.relativeRoot(call.request()) + "#" + GrantRequests.query(call).substring(1);
    call.set("Cache-Control", "no-store");
    if (page.length() <= LONGEST_LOCATION) {
      call.status(303).set("Location", page);
    } else {
      // The grant is percent-encoded, and so holds no markup.
      String html = "<!doctype html><meta http-equiv=refresh content=\"0;url=" + page + "\">";
      call.set("Content-Type", "text/html;charset=utf-8").output().write(html.getBytes(UTF_8));
    }
  }
}
