package org.hashdrop.http.form;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.james.mime4j.codec.DecodeMonitor;
import org.apache.james.mime4j.codec.DecoderUtil;
import org.hashdrop.content.FileNames;
import org.hashdrop.http.server.UrlText;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of a Content-Type or Content-Disposition, read as leniently as clients write them.
 * Each character of the header stands for one byte.
 */
public final class HeaderParameters {
  private static final Pattern EXTENDED = Pattern.compile("([\\w-]*)'[\\w-]*'(.*)", Pattern.DOTALL);

  private final Map<String, String> values = new HashMap<>();

  public HeaderParameters(String header) {
    int at = header.indexOf(';');
    while (at >= 0) {
      int equals = header.indexOf('=', at);
      if (equals < 0) {
        break;
      }
      String name =
          header
              .substring(header.lastIndexOf(';', equals) + 1, equals)
              .trim()
              .toLowerCase(Locale.ROOT);
      at = readValue(header, equals + 1, name);
    }
  }

  /** Returns where the next parameter's semicolon is, or -1. */
  private int readValue(String header, int start, String name) {
    while (start < header.length() && header.charAt(start) == ' ') {
      start++;
    }
    if (!header.startsWith("\"", start)) {
      int end = header.indexOf(';', start);
      values.putIfAbsent(name, header.substring(start, end < 0 ? header.length() : end).trim());
      return end;
    }
    int lastQuote = header.lastIndexOf('"');
    StringBuilder value = new StringBuilder();
    int at = start + 1;
    for (; at < header.length() && header.charAt(at) != '"'; at++) {
      // Other backslashes are themselves: Windows paths arrive unescaped.
      boolean escape =
          (header.startsWith("\\\"", at) && at + 1 < lastQuote) || header.startsWith("\\\\", at);
      at += escape ? 1 : 0;
      value.append(header.charAt(at));
    }
    values.putIfAbsent(name, value.toString());
    return header.indexOf(';', at);
  }

  public @Nullable String raw(String name) {
    return values.get(name);
  }

  /** The base name in {@code filename*} or {@code filename}; null if there is neither. */
  public @Nullable String filename() {
    String name = extended("filename*").orElse(text("filename"));
    return name == null ? null : FileNames.normalize(FileNames.baseName(name));
  }

  /** A plain parameter, with the escapes that browsers and mail libraries put in it undone. */
  @Nullable String text(String name) {
    String raw = values.get(name);
    if (raw == null) {
      return null;
    }
    String text =
        FileNames.decode(raw.getBytes(ISO_8859_1))
            .replace("%22", "\"")
            .replace("%0D", "\r")
            .replace("%0A", "\n");
    return text.contains("=?") ? DecoderUtil.decodeEncodedWords(text, DecodeMonitor.SILENT) : text;
  }

  /** RFC 8187: a charset, a language and percent-encoded bytes. */
  private Optional<String> extended(String name) {
    String raw = values.getOrDefault(name, "");
    Matcher parts = EXTENDED.matcher(raw);
    if (!parts.matches()) {
      return Optional.of(UrlText.decode(raw))
          .filter(text -> !text.isEmpty() && !values.containsKey("filename"));
    }
    byte[] bytes = UrlText.bytes(parts.group(2));
    try {
      return Optional.of(new String(bytes, Charset.forName(parts.group(1))))
          .filter(text -> !text.isEmpty());
    } catch (IllegalArgumentException unknownCharset) {
      return Optional.of(FileNames.decode(bytes));
    }
  }
}
