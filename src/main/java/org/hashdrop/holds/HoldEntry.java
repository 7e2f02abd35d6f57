package org.hashdrop.holds;

import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Internal;

/** An empty object under {@code holds/<content key>/}. Its key carries all the information. */
@Internal
public sealed interface HoldEntry
    permits FileHold, HoldEntry.EventHold, HoldEntry.Mark, HoldEntry.Adoption, HoldEntry.Unheld {
  String ROOT = "holds/";

  ContentKey key();

  /** The part of the object key after {@code holds/<content key>/}. */
  String rest();

  default String objectKey() {
    return folder(key()) + rest();
  }

  static String folder(ContentKey key) {
    return ROOT + key + "/";
  }

  /** Empty for an object that something else has put there. */
  static Optional<HoldEntry> parse(String objectKey) {
    String[] parts = objectKey.split("/", 3);
    return parts.length < 3
        ? Optional.empty()
        : ContentKey.parse(parts[1]).flatMap(key -> parse(key, parts[2]));
  }

  private static Optional<HoldEntry> parse(ContentKey key, String rest) {
    Matcher event = EventHold.FORM.matcher(rest);
    if (event.matches()) {
      return Optional.of(new EventHold(key, event.group(1), event.group(2)));
    }
    Matcher mark = Mark.FORM.matcher(rest);
    if (mark.matches()) {
      return Optional.of(
          new Mark(key, Instant.ofEpochSecond(Long.parseLong(mark.group(1))), mark.group(2)));
    }
    return switch (rest) {
      case Adoption.NAME -> Optional.of(new Adoption(key));
      case Unheld.NAME -> Optional.of(new Unheld(key));
      default -> FileHold.parse(key, rest).map(HoldEntry.class::cast);
    };
  }

  /** The event with this id waits, or is about to wait, for this receiver. */
  record EventHold(ContentKey key, String id, String receiver) implements HoldEntry {
    private static final Pattern FORM = Pattern.compile("event-([0-9a-f]{32})-([\\w-]+)");

    @Override
    public String rest() {
      return "event-" + id + "-" + receiver;
    }
  }

  /**
   * A deletion notice, which the code and the object key call a mark. It announces that a collector
   * may delete the content until {@code deadline}, by the store's clock.
   */
  record Mark(ContentKey key, Instant deadline, String nonce) implements HoldEntry {
    static final String START = "mark-";
    private static final Pattern FORM = Pattern.compile(START + "(\\d{1,11})-([0-9a-f]{32})");

    @Override
    public String rest() {
      return START + deadline.getEpochSecond() + "-" + nonce;
    }
  }

  /**
   * Says that the content was stored before holds were turned on, and that apply-keep has since
   * written a hold for every file that needs it.
   */
  record Adoption(ContentKey key) implements HoldEntry {
    private static final String NAME = "adopted";

    @Override
    public String rest() {
      return NAME;
    }
  }

  /**
   * Says that content stored before holds were turned on has been deleted or lost. If it is stored
   * again, files without a hold may need it, so it must not be garbage collected.
   */
  record Unheld(ContentKey key) implements HoldEntry {
    private static final String NAME = "before-holds";

    @Override
    public String rest() {
      return NAME;
    }
  }
}
