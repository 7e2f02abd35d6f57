package org.hashdrop.drop.folder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.CharMatcher;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.HexFormat;
import org.hashdrop.content.Internal;
import org.springframework.util.StringUtils;

/**
 * Turns raw names into paths under a root, and back. The JVM decodes names with the locale's
 * charset and loses bytes that are invalid in it. A Path keeps the original bytes, and its URI
 * contains them percent-encoded.
 */
@Internal
public record LocalPaths(Path root) {
  static final boolean UNIX =
      FileSystems.getDefault().supportedFileAttributeViews().contains("unix");

  public Path resolve(String path) {
    if (!UNIX || CharMatcher.ascii().matchesAllOf(path)) {
      return root.resolve(path);
    }
    String escaped = HexFormat.of().withPrefix("%").formatHex(RawNames.bytes(path));
    String top = root.toUri().toString().replaceFirst("/?$", "/");
    return Path.of(URI.create(top + escaped.replace("%2f", "/")));
  }

  public static String nameOf(Path file) {
    String name = file.getFileName().toString();
    if (!UNIX || CharMatcher.ascii().matchesAllOf(name)) {
      return name;
    }
    String escaped = Folder.lastSegment(file.toUri().getRawPath().replaceFirst("/$", ""));
    return RawNames.of(StringUtils.uriDecode(escaped, ISO_8859_1).getBytes(ISO_8859_1));
  }
}
