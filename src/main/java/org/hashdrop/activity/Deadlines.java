package org.hashdrop.activity;

import com.google.common.collect.Comparators;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Optional;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.Inbox;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.support.CronExpression;

/** The times by which an inbox expects a file. */
record Deadlines(CronExpression cron, ZoneId zone) {
  /** Empty for an inbox that expects none. */
  static Optional<Deadlines> of(Inbox inbox) {
    String setting = inbox.variable() + "_EXPECT";
    String text = inbox.expect().replaceAll("\\h+", " ").strip();
    SetupException.require(
        !text.isEmpty() || inbox.expectZone().isEmpty(),
        setting + "_ZONE is set, but " + setting + " is not.");
    if (text.isEmpty()) {
      return Optional.empty();
    }
    Deadlines deadlines = new Deadlines(cron(text, setting), zone(inbox.expectZone(), setting));
    SetupException.require(
        !deadlines.after(Instant.now()).equals(Instant.MAX),
        setting + " names a day that never comes.");
    return Optional.of(deadlines);
  }

  private static CronExpression cron(String text, String setting) {
    try {
      // Spring's form begins with the seconds.
      return CronExpression.parse(text.split("\\s+", -1).length == 5 ? "0 " + text : text);
    } catch (IllegalArgumentException e) {
      throw new SetupException(
          setting
              + " must be a cron expression, such as \"0 6 * * MON-FRI\" for 06:00 on weekdays.",
          e);
    }
  }

  private static ZoneId zone(String text, String setting) {
    try {
      return text.isEmpty() ? ZoneOffset.UTC : ZoneId.of(text);
    } catch (DateTimeException e) {
      throw new SetupException(setting + "_ZONE must be a time zone, such as Europe/Berlin.", e);
    }
  }

  /** The first deadline after {@code time}, or {@link Instant#MAX} if none comes. */
  Instant after(Instant time) {
    ZonedDateTime next = time.equals(Instant.MAX) ? null : cron.next(time.atZone(zone));
    return next == null ? Instant.MAX : next.toInstant();
  }

  /**
   * The deadline that will be missed if no further file arrives. Deadlines before {@code
   * watchedSince} are ignored.
   */
  Instant firstUnmet(Instant watchedSince, @Nullable Instant lastFile) {
    Instant first = after(watchedSince);
    return lastFile == null ? first : Comparators.max(first, after(after(lastFile)));
  }
}
