package org.hashdrop.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URL;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * The address of a directory on a file server. {@link #toString} leaves out the password.
 *
 * @param path decoded, with a leading slash and no trailing one, or "" if the URL has none
 */
@Internal
public record ServerUrl(
    String scheme, String user, String password, String host, int port, String path) {
  private static final Map<String, Integer> PORTS =
      Map.of("sftp", 22, "ftp", 21, "ftps", 21, "smb", 445);

  /** Looser than java.net.URI, which refuses a space in a path and an underscore in a host. */
  private static final Pattern URL =
      Pattern.compile(
          "(\\w+)://(?:([^:/]*)(?::([^/]*))?@)?([\\w.-]+|\\[[0-9a-fA-F:.]+])(?::(\\d{1,5}))?(/[^@]*)?");

  /** A failure names {@code what} and never repeats the text, which may hold a password. */
  public static ServerUrl parse(String text, String what) {
    Matcher parts = URL.matcher(text.strip());
    SetupException.require(
        parts.matches(),
        what
            + " must be given as sftp://user@host:port/path; write / in a password as %2F, and @ in a path as %40.");
    String scheme = parts.group(1).toLowerCase(Locale.ROOT);
    SetupException.require(
        PORTS.containsKey(scheme), what + " must start with sftp://, ftp://, ftps:// or smb://.");
    int port =
        parts.group(5) == null ? PORTS.getOrDefault(scheme, 0) : Integer.parseInt(parts.group(5));
    ServerUrl url =
        new ServerUrl(
            scheme,
            decode(parts.group(2), what),
            decode(parts.group(3), what),
            parts.group(4),
            port,
            decode(parts.group(6), what).replaceAll("/+", "/").replaceFirst("(?<=.)/$", ""));
    SetupException.require(
        port >= 1 && port <= 65535, "The port of " + url + " must be between 1 and 65535.");
    SetupException.require(
        !scheme.equals("sftp") || !url.user.isEmpty(),
        url + " needs a user, as in sftp://user@host/path.");
    SetupException.require(
        !scheme.equals("smb") || url.path.length() > 1,
        url + " needs a share, as in smb://user@host/share/path.");
    return url;
  }

  private static String decode(@Nullable String part, String what) {
    try {
      return part == null ? "" : StringUtils.uriDecode(part, UTF_8);
    } catch (IllegalArgumentException quotesThePart) {
      throw new SetupException(what + " has a %, which must be written as %25.");
    }
  }

  /** The host without the brackets of an IPv6 address. */
  public String hostName() {
    return host.replaceAll("[\\[\\]]", "");
  }

  /** The directory's full path. An empty path, or one under /~, is relative to {@code home}. */
  public String pathFrom(String home) {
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
