package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.util.Base64;
import java.util.Map;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests as a reverse proxy passes them on. The browser tests use a real nginx. */
class BehindProxyTest extends OnInboxService {
  private static final String[] BROWSER = {"Accept", "text/html,*/*"};
  private final byte[] file = Bytes.fresh(100);

  private static String basic(String login) {
    return "Basic " + Base64.getEncoder().encodeToString(Bytes.utf8(login));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/uploads", "/uploads/"})
  void anUploadLinkLeadsToThePageUnderAnyPath(String path) {
    String grant = Grants.of("upload");

    String location =
        service.http().get(path + "?grant=" + grant, BROWSER).is(303).header("Location");

    assertThat(URI.create("http://example.com/drop" + path).resolve(location))
        .hasToString("http://example.com/drop/#grant=" + grant);
  }

  @ParameterizedTest
  @CsvSource({
    "/drop,/drop",
    "/a/b/,/a/b",
    "/,''",
    "//example.com,''",
    "https://example.com,''",
    "'/\\example.com',''"
  })
  void pathsInAnswersBeginWithTheProxysPrefix(String forwarded, String expected) {
    String[] prefix = {"X-Forwarded-Prefix", forwarded};
    Answer created =
        new Tus(root).post("Upload-Length", "0", "X-Forwarded-Prefix", forwarded).is(201);
    root.put("/files/a.txt", file).is(200);

    assertThat(created.header("Location")).startsWith(expected + "/tus/");
    assertThat(created.header("Content-Location")).startsWith(expected + "/uploads/");
    assertThat(root.get("/files/a.txt", prefix).header("Content-Location"))
        .startsWith(expected + "/uploads/");
  }

  @Test
  void aHeadThatACacheHasTurnedIntoAGetStillTellsTheOffset() {
    Tus tus = new Tus(root);
    String upload = tus.create(100);
    tus.patch(upload, file, 0, 40).is(204);

    Answer unfinished = root.get(upload, "Tus-Resumable", "1.0.0").is(200);
    tus.resume(upload, file);
    Answer finished = root.get(upload, "Tus-Resumable", "1.0.0").is(200);

    assertThat(unfinished.header("Upload-Offset")).isEqualTo("40");
    assertThat(unfinished.header("Upload-Length")).isEqualTo("100");
    assertThat(unfinished.header("Cache-Control")).isEqualTo("no-store");
    assertThat(finished.header("Upload-Length")).isEqualTo("100");
    assertThat(finished.get("sha256")).isEqualTo(Bytes.sha256(file));
  }

  @Test
  void ourPageWritesUnderAnotherHostName() {
    String[] origin = {"Origin", "http://files.example.com"};
    String grant = Grants.of("upload", "prefix", "u/");

    service.http().as(grant).put("/files/u/a.txt", file, origin).is(200);
    service
        .http()
        .put(
            "/files/u/b.txt",
            file,
            "Origin",
            origin[1],
            "Authorization",
            basic(":root"),
            "X-Requested-With",
            "XMLHttpRequest")
        .is(200);

    assertHolds("u/a.txt", file);
    assertHolds("u/b.txt", file);
  }

  @Test
  void whatAnotherSitesFormCanSendIsStillRefused() {
    service
        .http()
        .send(
            "POST",
            "/uploads",
            file,
            "Origin",
            "http://other.example.com",
            "Authorization",
            basic("any:root"))
        .problem(403, "foreign-origin");
    // An Android web view adds this header to every request.
    service
        .http()
        .put(
            "/uploads",
            file,
            "Origin",
            "http://other.example.com",
            "Authorization",
            basic("any:root"),
            "X-Requested-With",
            "com.example.app")
        .problem(403, "foreign-origin");
    root.put("/uploads", file, "Origin", "http://other.example.com", "Sec-Fetch-Site", "cross-site")
        .problem(403, "foreign-origin");

    assertNothingIsStored();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/", "/page/main.js", "/openapi.json", "/actuator/health/readiness"})
  void theProxysLoginDoesNotCloseAnOpenRoute(String path) {
    service.http().get(path, "Authorization", basic("anna:her password")).is(200);
    service.http().get(path, "Authorization", "Bearer of.another.service").is(200);
  }

  @Test
  void theProxysLoginOpensNothingAndLeavesRoomForAToken() {
    Http anna = new Http(service.port(), "Authorization", basic("anna:her password"));

    assertThat(anna.get("/grants").is(200).json().path("otherLogin").asBoolean()).isTrue();
    assertThat(anna.put("/files/a.txt", file).problem(401, "unauthenticated"))
        .contains("The token is unknown");
    assertNothingIsStored();

    anna.put("/files/a.txt", file, "Hashdrop-Authorization", "Bearer root").is(200);
    assertHolds("a.txt", file);
  }

  @Test
  void aPartnersWrongPasswordIsNotTakenForAnAnonymousUpload() {
    Settings settings =
        Settings.on(store)
            .with("upload.auth.anonymous", true)
            .with("upload.inboxes.acme.admin-tokens", "acme");
    try (TestService open = TestService.start(settings)) {
      Http wrong = new Http(open.port(), "Authorization", basic("any:an old token"));

      wrong.put("/uploads/a.txt", file).problem(401, "unauthenticated");
      assertNothingIsStored();

      wrong.put("/uploads/a.txt", file, "X-Requested-With", "XMLHttpRequest").is(200);
    }
  }

  @Test
  void aLongLinkNeedsNoLongHeader() {
    String grant =
        Grants.of("upload", "note", "n".repeat(1900), "meta", Map.of("m", "m".repeat(1900)));

    Answer answer = service.http().get("/uploads?grant=" + grant, BROWSER).is(200);

    assertThat(answer.header("Location")).isNull();
    assertThat(answer.text()).contains("url=./#grant=" + grant);
  }
}
