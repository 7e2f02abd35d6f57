package org.hashdrop.activity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.Inbox;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeadlinesTest {
  private static Inbox inbox(String expect, String zone) {
    return new Inbox(
        "acme", "acme/", List.of(), List.of(), List.of(), List.of(), null, List.of(), "", expect,
        zone, null, null);
  }

  @ParameterizedTest
  @CsvSource({
    // Nothing has come since the watch began.
    "0 6 * * *, '', 2026-03-02T05:00:00Z, , 2026-03-02T06:00:00Z",
    "0 6 * * *, '', 2026-03-02T07:00:00Z, 2026-01-01T05:00:00Z, 2026-03-03T06:00:00Z",
    // Friday's file meets Friday's deadline, and none is due at the weekend.
    "0 6 * * MON-FRI, '', 2026-01-01T00:00:00Z, 2026-03-06T05:59:00Z, 2026-03-09T06:00:00Z",
    "0 0\u00a06 * * 1-5, '', 2026-01-01T00:00:00Z, 2026-03-06T05:59:00Z, 2026-03-09T06:00:00Z",
    // Summer time begins in between.
    "0 6 * * *, Europe/Berlin, 2026-01-01T00:00:00Z, 2026-03-28T04:00:00Z, 2026-03-29T04:00:00Z"
  })
  void theFirstDeadlineWithNoFileSinceTheOneBeforeIsMissed(
      String expect, String zone, Instant since, Instant lastFile, Instant missed) {
    assertThat(Deadlines.of(inbox(expect, zone)).orElseThrow().firstUnmet(since, lastFile))
        .isEqualTo(missed);
  }

  @ParameterizedTest
  @CsvSource({
    "nightly, '', _EXPECT must be",
    "0 25 * * *, '', _EXPECT must be",
    "0 6 30 2 *, '', never comes",
    "0 6 * * *, Berlin, _EXPECT_ZONE must be",
    "'', UTC, _EXPECT is not"
  })
  void aMistakeNamesItsSetting(String expect, String zone, String said) {
    assertThatThrownBy(() -> Deadlines.of(inbox(expect, zone)))
        .isInstanceOf(SetupException.class)
        .hasMessageContainingAll("UPLOAD_INBOXES_ACME_EXPECT", said);
  }
}
