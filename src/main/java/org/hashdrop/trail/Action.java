package org.hashdrop.trail;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;

/** What an entry records. */
@Internal
public enum Action {
  STORED,
  REFUSED,
  SKIPPED,
  DELIVERED,
  DOWNLOADED,
  GRANTED,
  DENIED,
  DELETED,
  EXPIRED,
  LATE;

  private final String word = name().toLowerCase(Locale.ROOT);

  public String word() {
    return word;
  }

  /** A rare action has an index, so that a search for it need not list the common ones. */
  boolean isRare() {
    return this != STORED && this != DELIVERED && this != DOWNLOADED;
  }

  public static Optional<Action> parse(String word) {
    return Stream.of(values()).filter(action -> action.word.equals(word)).findAny();
  }
}
