package org.hashdrop.activity;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Function;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** How the filters of a search are read. */
class FiltersTest extends OnActivityService {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "since=yesterday",
        "until=2026-02-30",
        "since=2026-01-01T25:00Z",
        "since=2030-01-01&until=2029-01-01",
        "action=stord",
        "action=stored,",
        "action=late&action=skipped",
        "order=up",
        "after=17",
        "limit=0",
        "limit=many",
        "inbox=nobody",
        "inbox=../x",
        "key=abc",
        "id=7",
        "inbx=acme"
      })
  void aBadFilterIsNamed(String filter) {
    assertThat(root.get("/activity?" + filter).problem(400, "bad-parameter"))
        .contains(filter.substring(0, filter.indexOf('=')));
  }

  @Test
  void timesCanBeWrittenInTheUsualWays() {
    acme.put("/files/acme/times.txt", Bytes.fresh(9)).is(200);
    Instant time = Instant.parse(only("action=stored").get("time").asString());
    OffsetDateTime local = time.atOffset(ZoneOffset.ofHours(2));
    LocalDate day = LocalDate.ofInstant(time, ZoneOffset.UTC);
    Function<String, List<JsonNode>> find =
        filters -> root.get("/activity?action=stored&prefix=acme/times&" + filters).is(200).lines();

    for (String filters :
        List.of(
            "since=" + day + "&until=" + day,
            "since=" + time + "&until=" + time,
            "since=" + local,
            "until=" + Http.encode(local.toString()),
            "since=0001-01-01&until=9999-12-31",
            "since=&inbox=&limit=")) {
      assertThat(find.apply(filters)).as(filters).hasSize(1);
    }
    for (String filters :
        List.of(
            "until=" + day.minusDays(1),
            "since=" + day.plusDays(1),
            "since=" + local.plusNanos(1000),
            "until=" + time.minusNanos(1000))) {
      assertThat(find.apply(filters)).as(filters).isEmpty();
    }
  }

  @Test
  void anEncodedPathIsNoWayAroundTheRights() {
    Http writer = service.http().as("writer");
    writer.get("/%61ctivity/waiting?receiver=nobody").problem(404, "not-found");
    post(writer, "/activity/%72eplay", "{}").problem(404, "not-found");
  }
}
