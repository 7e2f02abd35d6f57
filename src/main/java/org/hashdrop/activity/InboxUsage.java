package org.hashdrop.activity;

import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.settings.Inbox;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Adds up what each inbox stores, from a listing of its names. */
@Internal
@Component
public final class InboxUsage {
  /** If a count takes longer than this, its result is cached for ten times as long as it took. */
  private static final Duration QUICK = Duration.ofSeconds(1);

  /** An inbox's totals. {@code files} and {@code bytes} include all versions. */
  public record Usage(long names, long files, long bytes, @Nullable Instant lastFile) {}

  private record Counted(Usage usage, Instant goodUntil) {}

  private final NameIndex names;
  private final Map<String, Counted> slowOnes = new ConcurrentHashMap<>();

  InboxUsage(NameIndex names) {
    this.names = names;
  }

  /** May be some minutes old for an inbox with very many files. */
  public Usage recent(Inbox inbox) {
    Instant start = Instant.now();
    Counted earlier = slowOnes.get(inbox.id());
    if (earlier != null && earlier.goodUntil().isAfter(start)) {
      return earlier.usage();
    }
    Usage usage = count(inbox);
    Duration took = Duration.between(start, Instant.now());
    if (took.compareTo(QUICK) > 0) {
      slowOnes.put(inbox.id(), new Counted(usage, Instant.now().plus(took.multipliedBy(10))));
    }
    return usage;
  }

  Usage count(Inbox inbox) {
    long distinct = 0;
    long files = 0;
    long bytes = 0;
    Instant last = null;
    FileName previous = null;
    for (Iterator<Version> all = names.versionsUnder(inbox.prefix()).iterator(); all.hasNext(); ) {
      Version version = all.next();
      distinct += version.name().equals(previous) ? 0 : 1;
      previous = version.name();
      files++;
      bytes += version.size();
      last = last == null || version.modified().isAfter(last) ? version.modified() : last;
    }
    return new Usage(distinct, files, bytes, last);
  }
}
