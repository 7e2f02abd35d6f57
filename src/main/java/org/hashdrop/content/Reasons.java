package org.hashdrop.content;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Describes a library's exception safely, since its message may quote a URI with secrets in it. */
public final class Reasons {
  private static final Pattern UNKNOWN_OPTION =
      Pattern.compile("Unknown parameters=\\[\\{([\\w.-]+)");

  private Reasons() {}

  /** The innermost cause in one line, without user-info or the values of parameters. */
  public static String of(Throwable failure) {
    String reason = failure.getClass().getSimpleName();
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause.getMessage() != null && !cause.getMessage().isBlank()) {
        reason = cause.getMessage();
      }
    }
    Matcher unknown = UNKNOWN_OPTION.matcher(reason);
    if (unknown.find()) {
      return "the endpoint has no option " + Json.quote(unknown.group(1));
    }
    return reason
        .replaceAll("://[^\\s/]*@", "://")
        .replaceAll("=RAW[({].*[)}]", "=...")
        .replaceAll("=[^\\s&]+", "=...")
        .replaceAll("[\\s\\p{Cc}]+", " ")
        .replaceFirst("(?<!\\.)\\.? ?$", "")
        .strip();
  }
}
