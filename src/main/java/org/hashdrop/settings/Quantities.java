package org.hashdrop.settings;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Converts common spellings of sizes and times to Spring's syntax. Other text is returned
 * unchanged, for Spring to accept or reject.
 */
final class Quantities {
  private static final String NUMBER = "(\\d{1,18}(?:\\.\\d{1,9})?|\\.\\d{1,9})\\h*";
  private static final Pattern SIZE =
      Pattern.compile(NUMBER + "(?:([kmgt])(?:i?b?|(?:ilo|ega|iga|era)?bytes?)|b|bytes?)");
  private static final Pattern TIME_PART = Pattern.compile("\\G\\h*" + NUMBER + "([a-z]+)");

  private static final Map<String, Duration> UNITS =
      Map.of(
          "ms|msecs?|millis|milliseconds?", Duration.ofMillis(1),
          "s|secs?|seconds?", Duration.ofSeconds(1),
          "m|mins?|minutes?", Duration.ofMinutes(1),
          "h|hrs?|hours?", Duration.ofHours(1),
          "d|days?", Duration.ofDays(1),
          "w|weeks?", Duration.ofDays(7));

  private Quantities() {}

  static String size(String text) {
    Matcher size = SIZE.matcher(text.toLowerCase(Locale.ROOT));
    if (!size.matches()) {
      return text;
    }
    int power = size.group(2) == null ? 0 : "kmgt".indexOf(size.group(2)) + 1;
    return times(size.group(1), 1L << (10 * power)) + "B";
  }

  /** A time may have several units, as in 1h30m, which are added together. */
  static String time(String text) {
    BigInteger millis = BigInteger.ZERO;
    int end = 0;
    for (Matcher part = TIME_PART.matcher(text.toLowerCase(Locale.ROOT));
        part.find();
        end = part.end()) {
      Optional<Duration> unit =
          UNITS.entrySet().stream()
              .filter(each -> part.group(2).matches(each.getKey()))
              .map(Map.Entry::getValue)
              .findAny();
      if (unit.isEmpty()) {
        return text;
      }
      millis = millis.add(times(part.group(1), unit.get().toMillis()));
    }
    return end > 0 && end == text.length() ? millis + "ms" : text;
  }

  private static BigInteger times(String number, long unit) {
    return new BigDecimal(number).multiply(BigDecimal.valueOf(unit)).toBigInteger();
  }
}
