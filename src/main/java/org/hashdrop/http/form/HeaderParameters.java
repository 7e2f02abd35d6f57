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

  private static final Pattern NAME = Pattern.compile("(?<![\\w*-])([\\w*-]++)\\s*+=\\s*+");

  /** The header's end, or the next parameter. */
  private static final Pattern AFTER_VALUE = Pattern.compile("[\\s;,]*+$|[\\s;,]++[\\w*-]++\\s*+=");

  private final Map<String, String> values = new HashMap<>();

  public HeaderParameters(String header) {
    int at = header.indexOf(';');
    Matcher parameter = NAME.matcher(header);
    while (at >= 0 && parameter.find(at)) {
      at = readValue(header, parameter.end(), parameter.group(1).toLowerCase(Locale.ROOT));
    }
  }

  /** Returns where the value ends. */
  private int readValue(String header, int start, String name) {
    if (!header.startsWith("\"", start)) {
      int end = header.indexOf(';', start);
      while (end >= 0 && name.startsWith("filename") && !endsValue(header, end)) {
        end = header.indexOf(';', end + 1);
      }
      end = end < 0 ? header.length() : end;
      values.putIfAbsent(name, header.substring(start, end).trim());
      return end;
    }
    int lastQuote = header.lastIndexOf('"');
    StringBuilder value = new StringBuilder();
    int at = start + 1;
    // Some clients do not escape a quote in a name.
    for (;
        at < header.length()
            && (header.charAt(at) != '"' || (at < lastQuote && !endsValue(header, at + 1)));
        at++) {
      // Other backslashes are literal: Windows paths arrive unescaped.
      boolean escape =
          (header.startsWith("\\\"", at) && at + 1 < lastQuote) || header.startsWith("\\\\", at);
      at += escape ? 1 : 0;
      value.append(header.charAt(at));
    }
    values.putIfAbsent(name, value.toString());
    return at;
  }

  private static boolean endsValue(String header, int at) {
    return AFTER_VALUE.matcher(header).region(at, header.length()).lookingAt();
  }

  public @Nullable String raw(String name) {
    return values.get(name);
  }

  /** The base name in {@code filename*} or {@code filename}; null if there is neither. */
  public @Nullable String filename() {
    return fileNameIn("filename");
  }

  @Nullable String fileNameIn(String parameter) {
    joinContinuations(parameter);
    String name = extended(parameter).orElse(text(parameter));
    return name == null ? null : FileNames.normalize(FileNames.baseName(name));
  }

  /** RFC 2231: mail libraries split a long value into numbered sections, encoded or not. */
  private void joinContinuations(String name) {
    boolean encoded = values.containsKey(name + "*0*");
    StringBuilder joined = new StringBuilder();
    for (int i = 0; ; i++) {
      String plain = values.get(name + "*" + i);
      String section = plain != null && encoded ? plain.replace("%", "%25") : plain;
      section = values.getOrDefault(name + "*" + i + "*", section);
      if (section == null) {
        break;
      }
      joined.append(section);
    }
    if (!joined.isEmpty()) {
      values.put(encoded ? name + "*" : name, joined.toString());
    }
  }

  /** A plain parameter, with the escapes of browsers and mail libraries decoded. */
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
    String raw = values.getOrDefault(name + "*", "");
    Matcher parts = EXTENDED.matcher(raw);
    if (!parts.matches()) {
      return Optional.of(UrlText.decode(raw))
          .filter(text -> !text.isEmpty() && !values.containsKey(name));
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
