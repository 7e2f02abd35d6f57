package org.hashdrop.store;

import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Sha256;

/**
 * The keys of one unfinished upload or task: {@code tmp/<kind>/<id>/…}. The sweep removes a
 * workspace as a whole, and removes nothing outside a workspace.
 */
public record Workspace(Kind kind, String id) {
  /** The prefix of a swap object's name. */
  public static final String PIECE = "piece-";

  private static final SecureRandom RANDOM = new SecureRandom();
  private static final Pattern ID = Pattern.compile("[0-9a-f]{32}");
  private static final Pattern KEY =
      Pattern.compile("tmp/(staged|tus|chunks|direct)/([0-9a-f]{32})/.+");

  /** What the work is. */
  public enum Kind {
    /** An upload whose hash is not known yet. */
    STAGED,
    TUS,
    CHUNKS,
    /** A multipart upload straight to a content key. */
    DIRECT;

    public String prefix() {
      return "tmp/" + name().toLowerCase(Locale.ROOT) + "/";
    }
  }

  /** 128 random bits, which nobody can guess. */
  public static String newId() {
    byte[] bits = new byte[16];
    RANDOM.nextBytes(bits);
    return HexFormat.of().formatHex(bits);
  }

  public static Workspace forStaging() {
    return new Workspace(Kind.STAGED, newId());
  }

  public static boolean isId(String text) {
    return ID.matcher(text).matches();
  }

  /**
   * The workspace whose id is derived from {@code digest}, so that every node finds the same one.
   */
  public static Workspace derived(Kind kind, Sha256 digest) {
    return new Workspace(kind, digest.hex().substring(0, 32));
  }

  /**
   * The workspace that owns the object or open upload with this key, or empty for a foreign key.
   */
  public static Optional<Workspace> owning(String key) {
    Matcher ours = KEY.matcher(key);
    if (ours.matches()) {
      return Optional.of(
          new Workspace(Kind.valueOf(ours.group(1).toUpperCase(Locale.ROOT)), ours.group(2)));
    }
    return ContentKey.parse(key).map(content -> derived(Kind.DIRECT, content.sha256()));
  }

  public String prefix() {
    return kind.prefix() + id + "/";
  }

  public String key(String name) {
    return prefix() + name;
  }

  /** Where the workspace's multipart upload goes. */
  public String dataKey() {
    return key("data");
  }
}
