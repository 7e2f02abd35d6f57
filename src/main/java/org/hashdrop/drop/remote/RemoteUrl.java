package org.hashdrop.drop.remote;

import java.util.Locale;
import org.hashdrop.remote.ServerUrl;

/**
 * A remote folder's address. {@link #toString} leaves out the password.
 *
 * @param path decoded, with a leading slash and no trailing one, or "" if the URL has none
 */
public record RemoteUrl(
    String scheme, String user, String password, String host, int port, String path) {
  public static boolean isUrl(String text) {
    return text.matches("(?s)\\w{2,}://.*");
  }

  /** Parses a URL. An error message never quotes the text, which may contain a password. */
  public static RemoteUrl parse(String text) {
    ServerUrl url = ServerUrl.parse(text, "A remote folder's URL");
    return new RemoteUrl(
        url.scheme(), url.user(), url.password(), url.host(), url.port(), url.path());
  }

  ServerUrl server() {
    return new ServerUrl(scheme, user, password, host, port, path);
  }

  /**
   * True if {@code other} is this folder or lies in it. Each user of SFTP or FTP may see a tree of
   * their own.
   */
  public boolean holds(RemoteUrl other) {
    return host.equalsIgnoreCase(other.host)
        && port == other.port
        && (scheme.equals("smb") || user.equals(other.user))
        && other.comparablePath().startsWith(comparablePath());
  }

  private String comparablePath() {
    String full = server().pathFrom("~").replaceFirst("/?$", "/");
    return scheme.equals("smb") ? full.toLowerCase(Locale.ROOT) : full;
  }

  String passwordOr(RemoteSettings settings) {
    return password.isEmpty() ? settings.password() : password;
  }

  @Override
  public String toString() {
    return server().toString();
  }
}
