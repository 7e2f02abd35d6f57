package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hashdrop.content.Json;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** Grants as links for people: their words, their maker and their end. */
class FileRequestTest extends OnInboxService {
  private static final String LABEL = "Your \"full\" name, ${body} é";
  private final byte[] file = Bytes.fresh(100);

  private static Answer make(Http maker, Object... claims) {
    Map<Object, Object> all = new HashMap<>(Map.of("act", "upload", "expiresIn", 600));
    for (int i = 0; i < claims.length; i += 2) {
      all.put(claims[i], claims[i + 1]);
    }
    return maker.send("POST", "/grants", Json.bytes(all));
  }

  private static Answer close(Http caller, String grant) {
    return caller.send("DELETE", "/grants", Json.bytes(Map.of("grant", grant)));
  }

  @Test
  void thePageLearnsWhoAsksAndForWhat() {
    String grant =
        make(
                root,
                "title",
                "Photos <b>",
                "note",
                "One\nTwo",
                "ask",
                List.of(LABEL),
                "replace",
                false)
            .is(200)
            .get("grant");

    JsonNode told = service.http().as(grant).get("/grants").is(200).json().get("grant");

    assertThat(told.get("title").asString()).isEqualTo("Photos <b>");
    assertThat(told.get("note").asString()).isEqualTo("One\nTwo");
    assertThat(told.at("/ask/0").asString()).isEqualTo(LABEL);
    assertThat(told.get("replace").asBoolean()).isFalse();
  }

  static Stream<Arguments> wrongClaims() {
    return Stream.of(
        Arguments.of("title", 7),
        Arguments.of("note", "é".repeat(1100)),
        Arguments.of("ask", "Your name"),
        Arguments.of("ask", List.of("a", "a")),
        Arguments.of("ask", List.of(" ")),
        Arguments.of("replace", "false"),
        Arguments.of("grantedBy", "someone else"),
        Arguments.of("grantedIn", "bolt"));
  }

  @ParameterizedTest
  @MethodSource("wrongClaims")
  void aWrongClaimIsNamed(String claim, Object value) {
    assertThat(make(root, claim, value).problem(400, "bad-parameter")).contains(claim);
  }

  @Test
  void answersReachTheEventByFormAndByTus() {
    Http sender = service.http().as(Grants.of("upload", "ask", List.of(LABEL, "name")));
    byte[] other = Bytes.fresh(100);
    Form form = new Form().file("upload", "a.txt", file).field("name", "Zoë").field("unasked", "x");
    String metadata =
        String.join(
            ",",
            Tus.pair("name", "b.txt"),
            Tus.pair("hashdropAnswer1", "<i>Ann</i>\n"),
            Tus.pair("hashdropAnswer2", "Zoë"));

    sender.post("/uploads", form).is(200);
    Tus tus = new Tus(sender);
    tus.resume(tus.create(100, "Upload-Metadata", metadata), other);

    assertThat(hook.dataOf(file).get("fields")).hasToString("{\"name\":\"Zoë\"}");
    assertThat(Json.read(Json.bytes(hook.dataOf(other).get("fields")), Map.class))
        .isEqualTo(Map.of(LABEL, "<i>Ann</i>\n", "name", "Zoë"));
  }

  @ParameterizedTest
  @EnumSource
  void theEventNamesTheGrantsMaker(Way way) {
    String grant = make(service.http().as("acme"), "sub", "someone else").is(200).get("grant");

    assertThat(way.send(grant, "a.txt", file).is(200).json().has("grantedBy")).isFalse();

    assertThat(hook.dataOf(file).get("by").asString()).isEqualTo("someone else");
    assertThat(hook.dataOf(file).get("grantedBy").asString())
        .isEqualTo("token:acme:write:" + Bytes.sha256(Bytes.utf8("acme")).substring(0, 8));
  }

  @Test
  void anInboxsGrantLastsAYearAtMost() {
    long century = Duration.ofDays(36_500).toSeconds();
    Function<Http, Instant> expiry =
        maker -> Instant.parse(make(maker, "expiresIn", century).is(200).get("expires"));

    assertThat(expiry.apply(service.http().as("acme")))
        .isBetween(
            Instant.now().plus(Duration.ofDays(364)), Instant.now().plus(Duration.ofDays(365)));
    assertThat(expiry.apply(root)).isAfter(Instant.now().plus(Duration.ofDays(36_000)));
  }

  @Test
  void anotherNodeEndsAClosedGrantAndOneWhoseInboxIsRemoved() {
    String ofAcme = make(service.http().as("acme")).get("grant");
    String ofRoot = make(root, "prefix", "partners/acme/").get("grant");
    Settings noInboxes = Settings.on(store).with("upload.auth.signing-keys", Grants.KEY);
    try (TestService other = TestService.start(noInboxes)) {
      assertThat(
              other.http().as(ofAcme).put("/uploads/a.txt", file).problem(401, "unauthenticated"))
          .contains("inbox");
      other.http().as(ofRoot).put("/uploads/a.txt", file).is(200);

      close(root, ofRoot).is(204);

      soon().until(() -> other.http().as(ofRoot).get("/grants").status() == 401);
    }
    assertHolds("partners/acme/a.txt", file);
  }

  @Test
  void aClosedGrantFinishesNothingInAnySpellingAndOthersGoOn() {
    String grant = make(root, "prefix", "u/", "sub", "anna").get("grant");
    String twin = make(root, "prefix", "u/", "sub", "anna").get("grant");
    String upload = new Tus(service.http(), grant).create(100);
    // The last letter of a signature has two bits that are not used.
    String respelt =
        grant.substring(0, grant.length() - 1) + (char) (grant.charAt(grant.length() - 1) + 1);
    service.http().as(respelt).get("/grants").is(200);

    close(root, grant).is(204);
    close(root, grant).is(204);

    for (String closed : List.of(grant, respelt)) {
      assertThat(
              new Tus(service.http(), closed)
                  .patch(upload, file, 0, 100)
                  .problem(401, "unauthenticated"))
          .contains("closed");
    }
    assertThat(store.keys("names/")).isEmpty();
    Way.RAW.send(twin, "a.txt", file).is(200);
  }

  @Test
  void closingNeedsTheRightToMakeThatGrant() {
    String grant = Grants.of("upload", "prefix", "partners/acme/in/");

    close(service.http(), grant).is(401);
    for (String token : List.of("bolt", "reader", grant)) {
      close(service.http().as(token), grant).is(403);
    }
    close(root, grant + "x").problem(400, "bad-parameter");
    root.send("DELETE", "/grants", Bytes.utf8("{}")).problem(400, "bad-parameter");
    Way.RAW.send(grant, "a.txt", file).is(200);

    close(service.http().as("acme"), grant).is(204);
    Way.RAW.send(grant, "a.txt", file).is(401);
  }

  @Test
  void aGrantIsNotTrustedWhileTheStoreCannotSayWhetherItIsClosed() {
    store.inject(Op.HEAD_OBJECT, Fault.ERROR_500, 100, key -> key.startsWith("closed-grants/"));

    Way.RAW.send(Grants.of("upload"), "a.txt", file).is(503);

    assertNothingIsStored();
  }
}
