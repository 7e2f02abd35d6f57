package org.hashdrop.events;

import java.util.Locale;
import org.hashdrop.content.Internal;

/** What events can be about. */
@Internal
public enum EventType {
  STORED("file.stored"),
  REFUSED("file.refused"),
  DELETED("file.deleted"),
  EXPIRED("file.expired"),
  LATE("inbox.late");

  private final String text;

  EventType(String end) {
    text = "org.hashdrop." + end;
  }

  /** The CloudEvents type. */
  public String text() {
    return text;
  }

  /** True if {@code typed} is the full type, a suffix such as "file.refused", or "*". */
  boolean isMeantBy(String typed) {
    return typed.equals("*")
        || ("." + text).endsWith("." + typed.toLowerCase(Locale.ROOT).replaceFirst("^\\.", ""));
  }
}
