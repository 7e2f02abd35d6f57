package org.hashdrop.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** An inbox beside anonymous access, whose check reads every byte, and grants for it. */
public final class CheckedInbox {
  public static final String PREFIX = "box/";

  private static final String TOKEN = "box-admin";

  private CheckedInbox() {}

  /** Also turns on compression. */
  public static Settings addTo(Settings settings) {
    try {
      Path routes = Files.createDirectory(settings.dataDir().resolve("routes"));
      Files.writeString(
          routes.resolve("check.yaml"),
          "- from: {uri: \"direct:check\", steps: [convertBodyTo: {type: \"byte[]\"}]}");
      return settings
          .with("upload.routes-dir", routes)
          .with("upload.inboxes.box.check.uri", "direct:check")
          .with("upload.inboxes.box.admin-tokens", TOKEN)
          .with("upload.auth.anonymous", true)
          .with("upload.auth.anonymous-listings", true)
          .with("upload.auth.signing-keys", Grants.KEY)
          .with("upload.http.compression", true);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A new one each time, as from a page that renews its grant for every request. */
  public static String grant() {
    return Grants.of("upload", "prefix", PREFIX, "sub", "anna");
  }

  public static SftpLogin logIn(int sftpPort) throws IOException {
    return new SftpLogin(sftpPort, "box", TOKEN);
  }

  /** What a sender calls the file that is to have {@code name}. */
  public static String filename(String name) {
    return name.substring(name.startsWith(PREFIX) ? PREFIX.length() : 0);
  }

  /** A client for one request about {@code name}. */
  public static Http clientFor(String name, Http http) {
    return name.startsWith(PREFIX) ? http.as(grant()) : http;
  }
}
