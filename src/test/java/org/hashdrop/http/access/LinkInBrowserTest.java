package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.hashdrop.content.Json;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a person gets who opens a download link. */
class LinkInBrowserTest extends OnInboxService {
  private static Answer open(String url) {
    return service.http().get(url, "Accept", "text/html,application/xhtml+xml,*/*;q=0.8");
  }

  private static Answer share(String claim, String place) {
    Map<String, Object> claims = Map.of("act", "download", "expiresIn", 600, claim, place);
    return root.send("POST", "/grants", Json.bytes(claims)).is(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"trip/", "a/b c/ü/", "trip/day", ""})
  void aFoldersLinkLeadsToThePage(String prefix) {
    Answer link = share("prefix", prefix);

    String location = open(link.get("url")).is(303).header("Location");

    assertThat(URI.create("http://example.com/drop" + link.get("url")).resolve(location))
        .hasToString("http://example.com/drop/#grant=" + link.get("grant"));
  }

  @Test
  void aFileUnderThatLinkIsStillServed() {
    byte[] file = Bytes.fresh(100);
    root.put("/files/report.txt", file).is(200);

    for (String prefix : List.of("report.txt", "rep", "")) {
      String grant = share("prefix", prefix).get("grant");
      assertThat(open("/files/report.txt?grant=" + grant).is(200).body()).isEqualTo(file);
    }
  }

  @Test
  void aLinkThatDoesNotWorkSaysWhyOnAPageAndToAProgramInJson() {
    String name = "<script>.txt";
    String path = "/files/" + Http.encode(name) + "?grant=";
    String expired =
        Grants.signed(Grants.KEY, Instant.now().minusSeconds(1), "download", "name", name);
    String closed = share("name", name).get("grant");
    root.send("DELETE", "/grants", Json.bytes(Map.of("grant", closed))).is(204);
    String good = share("name", name).get("grant");

    assertShows(open(path + expired).is(401), "This link has expired");
    assertShows(open(path + closed).is(401), "This link has been closed");
    assertShows(
        open(path + good.substring(0, good.length() - 9)).is(401), "This link is not valid");
    assertShows(open(path + good).is(404), "no longer here");
    service.http().get(path + expired).problem(401, "unauthenticated");
    String ofJavasOwnClient = "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2";
    service.http().get(path + expired, "Accept", ofJavasOwnClient).problem(401, "unauthenticated");
  }

  private static void assertShows(Answer answer, String words) {
    assertThat(answer.header("Content-Type")).startsWith("text/html");
    assertThat(answer.header("Referrer-Policy")).isEqualTo("no-referrer");
    assertThat(answer.text())
        .contains(words, "href=\"../page/base.css\"")
        .doesNotContain("<script>");
  }
}
