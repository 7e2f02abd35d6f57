package org.hashdrop.trail;

import java.util.stream.Stream;

/**
 * Says when an inbox or a rare action has entries: an empty object for each slot of 100 seconds in
 * which it has any. A batch holds the entries of all inboxes, so that they can share one request.
 *
 * @param topic such as "inbox-acme" or "refused"
 */
record Index(String topic) {
  static final String ROOT = "activity/index/";

  /** How many values of a batch's countdown lie in one slot. */
  static final long SLOT = 100_000_000;

  static Index ofInbox(String id) {
    return new Index("inbox-" + id);
  }

  static Index of(Action rare) {
    return new Index(rare.word());
  }

  /** The indexes that list {@code entry}. */
  static Stream<Index> of(Entry entry) {
    return Stream.concat(
        Stream.ofNullable(entry.inbox()).map(Index::ofInbox),
        Action.parse(entry.action()).filter(Action::isRare).map(Index::of).stream());
  }

  NumberedKeys slots() {
    return new NumberedKeys(ROOT + topic + "/", 8);
  }
}
