package org.hashdrop.check;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Json;

/** The response of clamd to a scan. */
record ClamdAnswer(String text) {
  private static final Pattern FINDING = Pattern.compile("stream: (.+) FOUND");

  boolean isClean() {
    return text.equals("stream: OK");
  }

  /**
   * True if a limit kept clamd from scanning the whole file or its unpacked contents. This does not
   * mean that it found a virus.
   */
  boolean isPastLimits() {
    return text.startsWith("INSTREAM size limit exceeded")
        || text.startsWith("stream: Heuristics.Limits.Exceeded");
  }

  /** True if clamd received the file, but failed while scanning it. */
  boolean isErrorInScan() {
    return text.startsWith("stream: ") && text.endsWith(" ERROR");
  }

  Optional<String> finding() {
    Matcher found = FINDING.matcher(text);
    return found.matches() && !isPastLimits() ? Optional.of(found.group(1)) : Optional.empty();
  }

  @Override
  public String toString() {
    return Json.quote(text);
  }
}
