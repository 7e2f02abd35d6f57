package org.hashdrop.content;

import static java.util.Objects.requireNonNullElse;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where content lives in the bucket: its SHA-256, then its extension if it has one. */
public record ContentKey(Sha256 sha256, String extension) {
  private static final Pattern KEY = Pattern.compile("([0-9a-f]{64})(?:\\.([0-9a-z]{1,16}))?");

  public static ContentKey of(Sha256 sha256, @Nullable String filename) {
    return new ContentKey(sha256, FileNames.extension(filename));
  }

  public static Optional<ContentKey> parse(String text) {
    Matcher key = KEY.matcher(text);
    return key.matches()
        ? Optional.of(
            new ContentKey(new Sha256(key.group(1)), requireNonNullElse(key.group(2), "")))
        : Optional.empty();
  }

  public String url() {
    return "/uploads/" + this;
  }

  @Override
  public String toString() {
    return extension.isEmpty() ? sha256.hex() : sha256.hex() + "." + extension;
  }
}
