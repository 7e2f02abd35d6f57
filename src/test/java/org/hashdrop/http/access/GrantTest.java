package org.hashdrop.http.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import tools.jackson.databind.JsonNode;

@ExtendWith(OutputCaptureExtension.class)
class GrantTest extends OnInboxService {
  private static final Http stranger = service.http();

  private static Answer ask(String token, String claims) {
    return stranger.as(token).send("POST", "/grants", Bytes.utf8(claims.replace('\'', '"')));
  }

  @ParameterizedTest
  @EnumSource
  void aGrantNamesAndLimitsItsFiles(Way way) {
    String grant =
        Grants.of(
            "upload",
            "prefix",
            "users/42/",
            "maxSize",
            50,
            "types",
            List.of("image/*"),
            "sub",
            "user-42",
            "meta",
            Map.of("album", List.of(7, "${x}")));
    assertThat(way.send(grant, "a.png", Bytes.fresh(51)).problem(413, "too-large"))
        .contains("grant");
    assertThat(way.send(grant, "a.txt", Bytes.fresh(50)).problem(415, "type-not-allowed"))
        .contains("grant");
    assertNothingIsStored();
    byte[] file = Bytes.fresh(50);
    way.send(grant, "b.png", file).is(200);
    assertHolds("users/42/b.png", file);
    JsonNode data = hook.dataOf(file);
    assertThat(data.get("by").asString()).isEqualTo("user-42");
    assertThat(data.get("meta")).hasToString("{\"album\":[7,\"${x}\"]}");
    assertThat(data.has("inbox")).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void itRecordsItsOneNameOrNone(Way way) {
    byte[] file = Bytes.fresh(50);
    assertThat(way.send(Grants.of("upload"), "a.txt", file).is(200).json().has("name")).isFalse();
    assertThat(store.keys("names/")).isEmpty();
    assertThat(
            way.send(Grants.of("upload", "name", "avatars/42.png"), "a.txt", file)
                .is(200)
                .get("key"))
        .endsWith(".png");
    assertHolds("avatars/42.png", file);
  }

  @Test
  void oneNameTakesNoFormOfTwoFiles() {
    Form two = new Form().file("a", "a", Bytes.fresh(10)).file("b", "b", Bytes.fresh(10));
    stranger.as(Grants.of("upload", "name", "one")).post("/uploads", two).problem(400, "bad-form");
    assertNothingIsStored();
  }

  @Test
  void anUploadGrantCannotAskWhatANameHolds() {
    stranger
        .as(Grants.of("upload", "name", "a"))
        .put("/files/a", Bytes.fresh(10), "If-Match", "*")
        .is(403);
  }

  @Test
  void aGrantEndsNoLaterThanTheJwtThatAskedForIt() throws Exception {
    String jwt = issuer.sign(issuer.claims("app", "hashdrop:write"));
    assertThat(Instant.parse(ask(jwt, "{'act':'upload','expiresIn':99999}").is(200).get("expires")))
        .isBetween(Instant.now(), Instant.now().plusSeconds(600));
  }

  @Test
  void anAccentCannotTurnAPrefixIntoAnother() {
    Way.FORM
        .send(Grants.of("upload", "prefix", "a"), "\u0301.txt", Bytes.fresh(10))
        .problem(400, "bad-name");
    assertNothingIsStored();
  }

  @Test
  void whatWasBegunInTimeCanBeFinishedAndNothingElse() throws IOException {
    Instant expires = Instant.now().plusSeconds(4).truncatedTo(ChronoUnit.SECONDS);
    String grant = Grants.signed(Grants.KEY, expires, "upload", "prefix", "late/");
    Http http = stranger.as(grant);
    Tus tus = new Tus(http);
    byte[] file = Bytes.fresh(100);
    String whole = tus.create(100, "Upload-Metadata", Tus.pair("filename", "tus"));
    String partial = tus.create(100, "Upload-Concat", "partial");
    http.post("/upload", chunk("chunks", 0, file)).is(200);
    byte[] form =
        new Form().field("padding", "x".repeat(50_000)).file("upload", "form", file).bytes();
    try (Wire slow = service.wire()) {
      slow.request(
              "POST",
              "/uploads?grant=" + grant,
              "Content-Type: " + Form.TYPE,
              "Content-Length: " + form.length)
          .write(form, 0, 30_000);
      soon().until(() -> Instant.now().isAfter(expires));
      slow.write(form, 30_000, form.length).answer().is(200);
    }

    tus.resume(whole, file);
    tus.resume(partial, file);
    tus.post("Upload-Concat", "final;" + partial + " " + partial).is(401);
    for (int repeat = 0; repeat < 2; repeat++) {
      tus.post(
              "Upload-Concat",
              "final;" + partial,
              "Upload-Metadata",
              Tus.pair("filename", "joined"))
          .is(201);
      tus.post(
              "Upload-Concat", "final;" + partial, "Upload-Metadata", Tus.pair("filename", "again"))
          .is(401);
      assertThat(http.post("/upload", chunk("chunks", 1, file)).is(200).get("complete"))
          .isEqualTo("true");
    }
    for (Way way : Way.values()) {
      assertThat(way.send(grant, "chunks", Bytes.fresh(100)).problem(401, "unauthenticated"))
          .contains("expired");
    }
    for (String name : List.of("form", "tus", "joined", "chunks")) {
      assertHolds("late/" + name, file);
    }
    assertThat(store.keys("names/")).hasSize(4);
  }

  @Test
  void inAUrlItGoesOnToTusAndStaysOutOfLogsAndTheBucket(CapturedOutput log) {
    String grant = Grants.of("upload", "prefix", "a/", "maxSize", 10);
    Tus tus = new Tus(stranger);
    byte[] file = Bytes.fresh(10);
    String partial =
        tus.send(
                "POST",
                "/tus?grant=" + grant,
                new byte[0],
                "Upload-Length",
                "10",
                "Upload-Concat",
                "partial")
            .is(201)
            .header("Location");
    assertThat(tus.resume(partial, file).header("Referrer-Policy")).isEqualTo("no-referrer");
    tus.send(
            "POST",
            "/tus?grant=" + grant,
            new byte[0],
            "Upload-Concat",
            "final;" + partial + " " + partial)
        .is(413);
    tus.send("POST", "/tus?grant=" + grant, new byte[0], "Upload-Concat", "final;" + partial)
        .is(201);
    assertHolds("a/" + Bytes.sha256(file), file);
    String signature = grant.substring(grant.lastIndexOf('.'));
    assertThat(log.getAll()).contains("too-large").doesNotContain(signature);
    assertThat(store.keys("tmp/"))
        .isNotEmpty()
        .noneMatch(key -> new String(store.bytes(key), UTF_8).contains(signature));
  }

  @Test
  void whatIsNoGrantIsRefusedWithItsCause() {
    Instant soon = Instant.now().plusSeconds(60);
    stranger.as(Grants.signed(OLD_KEY, soon, "upload")).put("/uploads", Bytes.fresh(10)).is(200);
    Map<String, String> causes =
        Map.of(
            Grants.signed("x".repeat(32), soon, "upload"),
            "not signed with",
            Grants.signed(Grants.KEY, null, "upload"),
            "exp must be",
            Grants.signed(Grants.KEY, Instant.ofEpochSecond(soon.toEpochMilli()), "upload"),
            "in seconds",
            Grants.of("admin"),
            "act must be",
            Grants.of("upload", "maxSize", "10MB"),
            "maxSize must be",
            Grants.of("upload", "types", "image/*"),
            "types must be",
            Grants.of("upload", "prefix", "../"),
            "prefix must be",
            Grants.of("upload", "meta", Map.of("a", "x".repeat(2041))),
            "2 KiB",
            "root",
            "Authorization header");
    causes.forEach(
        (grant, cause) -> {
          Answer refusal = stranger.put("/uploads?grant=" + grant, Bytes.fresh(10));
          assertThat(refusal.problem(401, "unauthenticated")).contains(cause);
          assertThat(refusal.header("WWW-Authenticate")).doesNotContain("Basic");
        });
  }

  @Test
  void theServiceMakesGrantsWhoseUrlsWork() {
    byte[] file = Bytes.fresh(10);
    Answer made =
        ask("root", "{'act':'upload','name':'a b/é?#.txt','expiresIn':60,'sub':'anna'}").is(200);
    var decoded =
        com.auth0
            .jwt
            .JWT
            .require(com.auth0.jwt.algorithms.Algorithm.HMAC256(Grants.KEY))
            .build()
            .verify(made.get("grant"));
    assertThat(decoded.getExpiresAtAsInstant())
        .isEqualTo(Instant.parse(made.get("expires")))
        .isBetween(Instant.now(), Instant.now().plusSeconds(60));
    assertThat(stranger.get(made.get("url"), "Accept", "text/html").is(303).header("Location"))
        .isEqualTo("./#grant=" + made.get("grant"));
    String key = stranger.put(made.get("url"), file).is(200).get("key");

    Answer byName =
        stranger
            .get(ask("reader", "{'act':'download','name':'a b/é?#.txt','expiresIn':60}").get("url"))
            .is(200);
    Answer byKey =
        stranger
            .get(ask("reader", "{'act':'download','key':'" + key + "','expiresIn':60}").get("url"))
            .is(200);
    assertThat(byName.body()).isEqualTo(byKey.body()).isEqualTo(file);
    assertThat(byName.header("Cache-Control")).isEqualTo("private, no-cache");
    assertThat(byKey.header("Cache-Control"))
        .matches("private, max-age=[1-5]?\\d, must-revalidate");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          reader | 403 | 'act':'upload'
          bolt   | 403 | 'act':'upload','prefix':''
          bolt   | 403 | 'act':'upload','prefix':'bolt'
          bolt   | 403 | 'act':'download','name':'partners/acme/a'
          bolt   | 403 | 'act':'download','name':'bolt/a','key':'KEY'
          bolt   | 400 | 'act':'download','prefix':'bolt/../'
          root   | 400 | 'act':'download'
          root   | 400 | 'act':'upload','name':'a','prefix':'b'
          root   | 400 | 'act':'upload','maxsize':1
          root   | 400 | 'act':'upload','exp':99999999999
          """)
  void itGivesNoMoreThanItsCallerHasOrMeant(String token, int status, String claims) {
    ask(token, "{'expiresIn':60," + claims.replace("KEY", "0".repeat(64)) + "}").is(status);
  }

  @Test
  void anInboxsGrantKeepsItsPrefixAndLimits() {
    String grant =
        ask(
                "bolt",
                "{'act':'upload','expiresIn':60,'maxSize':9999,'types':['text/csv','image/png']}")
            .is(200)
            .get("grant");
    assertThat(stranger.as(grant).get("/grants").json().get("uploads"))
        .hasToString("{\"prefix\":\"bolt/\",\"maxSize\":100,\"types\":[\"text/csv\"]}");
    Way.RAW.send(grant, "a.csv", Bytes.fresh(101)).is(413);
    Way.RAW.send(grant, "a.png", Bytes.fresh(10)).is(415);
    byte[] file = Bytes.fresh(10);
    Way.RAW.send(grant, "a.csv", file).is(200);
    assertHolds("bolt/a.csv", file);
    assertThat(hook.dataOf(file).get("inbox").asString()).isEqualTo("bolt");
  }
}
