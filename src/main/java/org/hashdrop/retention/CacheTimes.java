package org.hashdrop.retention;

import java.time.Instant;
import java.util.List;
import org.hashdrop.content.Internal;
import org.hashdrop.holds.FileHold;
import org.hashdrop.holds.HoldEntry;
import org.hashdrop.holds.Holds;
import org.hashdrop.holds.HoldsInForce;
import org.hashdrop.holds.KeepRules;
import org.hashdrop.store.Contents;
import org.springframework.stereotype.Component;

/** Says how long content may be cached, which is never beyond its expiry. */
@Internal
@Component
public final class CacheTimes {
  /** Reading only some holds is safe, because further holds could only make the time longer. */
  private static final int HOLDS_READ = 20;

  private final Holds holds;
  private final HoldsInForce inForce;
  private final KeepRules rules;

  CacheTimes(Holds holds, HoldsInForce inForce, KeepRules rules) {
    this.holds = holds;
    this.inForce = inForce;
    this.rules = rules;
  }

  /** Until when some file needs the content, which may be {@link Instant#MAX} or in the past. */
  public Instant endOf(Contents.Content content) {
    inForce.noteFound(content);
    if (!inForce.isOn()) {
      return Instant.MAX;
    }
    List<Holds.Listed> some = holds.someOf(content.key(), HOLDS_READ);
    if (!content.held()
        && some.stream().noneMatch(listed -> listed.entry() instanceof HoldEntry.Adoption)) {
      return Instant.MAX;
    }
    return some.stream()
        .flatMap(listed -> listed.standing().stream())
        .map(this::endOf)
        .max(Instant::compareTo)
        .orElse(Instant.EPOCH);
  }

  /**
   * Uses the recorded expiry time while it is in the future, because another node may have a
   * shorter retention time than this one.
   */
  private Instant endOf(FileHold hold) {
    return hold.until().isAfter(Instant.now()) || !rules.collects()
        ? hold.until()
        : rules.end(hold);
  }
}
