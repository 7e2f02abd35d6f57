package org.hashdrop.drop.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URL;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * A remote folder's address. As text it holds no password.
 *
 * @param path decoded, with a leading slash and no trailing one, or "" if the URL has none
 */
public record RemoteUrl(
    String scheme, String user, String password, String host, int port, String path) {
  private static final Map<String, Integer> PORTS =
      Map.of("sftp", 22, "ftp", 21, "ftps", 21, "smb", 445);

  /** Looser than java.net.URI, which refuses a space in a path and an underscore in a host. */
  private static final Pattern URL =
      Pattern.compile(
          "(\\w+)://(?:([^:/]*)(?::([^/]*))?@)?([\\w.-]+|\\[[0-9a-fA-F:.]+])(?::(\\d{1,5}))?(/[^@]*)?");

  public static boolean isUrl(String text) {
    return text.matches("(?s)\\w{2,}://.*");
  }

  /** A failure never repeats the text, which may hold a password. */
  public static RemoteUrl parse(String text) {
    Matcher parts = URL.matcher(text.strip());
    SetupException.require(
        parts.matches(),
        "A remote folder must be given as sftp://user@host:port/path; write / in a password as %2F, and @ in a path as %40.");
    String scheme = parts.group(1).toLowerCase(Locale.ROOT);
    SetupException.require(
        PORTS.containsKey(scheme),
        "A remote folder's URL must start with sftp://, ftp://, ftps:// or smb://.");
    int port =
        parts.group(5) == null ? PORTS.getOrDefault(scheme, 0) : Integer.parseInt(parts.group(5));
    RemoteUrl url =
        new RemoteUrl(
            scheme,
            decode(parts.group(2)),
            decode(parts.group(3)),
            parts.group(4),
            port,
            decode(parts.group(6)).replaceAll("/+", "/").replaceFirst("(?<=.)/$", ""));
    SetupException.require(port >= 1 && port <= 65535, "The port of " + url + " cannot exist.");
    SetupException.require(
        !scheme.equals("sftp") || !url.user.isEmpty(),
        url + " needs a user, as in sftp://user@host/path.");
    SetupException.require(
        !scheme.equals("smb") || url.path.length() > 1,
        url + " needs a share, as in smb://user@host/share/path.");
    return url;
  }

  private static String decode(@Nullable String part) {
    try {
      return part == null ? "" : StringUtils.uriDecode(part, UTF_8);
    } catch (IllegalArgumentException quotesThePart) {
      throw new SetupException("A % in a remote folder's URL must be written as %25.");
    }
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
    String full = pathFrom("~").replaceFirst("/?$", "/");
    return scheme.equals("smb") ? full.toLowerCase(Locale.ROOT) : full;
  }

  String passwordOr(RemoteSettings settings) {
    return password.isEmpty() ? settings.password() : password;
  }

  /** The host without the brackets of an IPv6 address. */
  String hostName() {
    return host.replaceAll("[\\[\\]]", "");
  }

  /** The folder's absolute path. No path, or one under /~, starts at the login directory. */
  String pathFrom(String home) {
    String full =
        path.isEmpty() || path.equals("/~") || path.startsWith("/~/")
            ? home + path.replaceFirst("^/~", "")
            : path;
    return full.replaceAll("/+", "/");
  }

  @Override
  public String toString() {
    return scheme + "://" + (user.isEmpty() ? "" : user + "@") + host + ":" + port + path;
  }
}
