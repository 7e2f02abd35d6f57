package org.hashdrop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.hashdrop.content.Json;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Command;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Widget;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/**
 * Opens the files that each release's own jar left in an embedded store. All have bucket format 1
 * and layout 1.
 */
class ReleasedDataTest {
  /** Made by 033c52c for the prefix guests/, and long expired. */
  private static final String GRANT =
      "eyJ0eXAiOiJKV1QiLCJhbGciOiJIUzI1NiJ9.eyJhY3QiOiJ1cGxvYWQiLCJwcmVmaXgiOiJndWVzdHMvIiwic3ViIjoiZ3Vlc3QtMSIsIm1ldGEiOnsidGlja2V0Ijo3fSwiZXhwIjoxNzk3NzUyNTM0LCJqdGkiOiJiNWE1NmQ2YzA4ZjBiZmQ1In0.5RbGG5ea_kFH53llWrf6TWsa6TK7OKGcYo7XgVOXqgo";

  private static Settings storeOf(String release, Hook hook) throws IOException {
    Settings settings =
        Settings.embedded()
            .with("upload.events.uri", hook.url())
            .with("upload.events.takeover", "1s");
    Path saved = Path.of("src/test/resources/released-data", release + ".json");
    JsonNode files = Json.read(Files.readAllBytes(saved), JsonNode.class);
    for (String name : files.propertyNames()) {
      Path file = settings.dataDir().resolve("store").resolve(name);
      Files.createDirectories(file.getParent());
      Files.writeString(file, files.get(name).asString());
    }
    return settings;
  }

  @Test
  void contentNamesUnfinishedUploadsAndWaitingEventsOf0d3281bGoOn() throws IOException {
    try (Hook hook = new Hook()) {
      Settings settings = storeOf("0d3281b", hook);
      try (TestService service = TestService.start(settings)) {
        Http http = service.http();
        assertThat(http.get("/files/scans/a.txt?versions").lines())
            .map(version -> http.get(version.get("url").asString()).text())
            .containsExactly("second version", "first version");

        Answer resumed =
            new Tus(http).resume("/tus/a8cc2245b51c8ba58679a9ed9a94ebac", Bytes.utf8("?????56789"));
        assertThat(http.get(resumed.header("Content-Location")).text()).isEqualTo("0123456789");

        http.post(
                "/upload",
                new Form()
                    .field("fileName", "b.txt")
                    .field("chunkNumber", 1)
                    .field("totalChunks", 2)
                    .field("chunk", "ended"))
            .is(200);
        assertThat(http.get("/files/b.txt").text()).isEqualTo("begun,ended");

        soon()
            .untilAsserted(
                () ->
                    assertThat(hook.requests())
                        .map(request -> request.event().get("id").asString())
                        .contains(
                            "6fb0046abaae4cf14a3f6cafed96b8ef",
                            "b55c29188a8985a32126e21d58b3e1c1"));
      }
    }
  }

  @Test
  void filesOf033c52cOutliveAnyKeepUntilItIsApplied() throws IOException {
    try (Hook hook = new Hook()) {
      Settings settings =
          storeOf("033c52c", hook)
              .with("upload.keep", "1s")
              .with("upload.auth.admin-tokens", "admin-token");
      List<String> urls;
      try (TestService service = TestService.start(settings)) {
        Http admin = service.http().as("admin-token");
        admin.put("/files/again.txt", Bytes.utf8("second version")).is(200);
        admin.delete("/files/again.txt").is(204);
        service.sweep();
        urls =
            admin.get("/files/acme/a.txt?versions").lines().stream()
                .map(version -> version.get("url").asString())
                .toList();
        assertThat(urls)
            .map(url -> admin.get(url).text())
            .containsExactly("second version", "first version");
        soon().until(() -> admin.get("/activity/waiting").lines().isEmpty());
      }

      assertThat(Command.run(settings, "apply-keep", "--yes").lines(0))
          .map(line -> "/uploads/" + line.get("key").asString())
          .containsAll(urls);

      assertThat(urls)
          .noneMatch(
              url -> Files.exists(settings.dataDir().resolve(url.replace("/uploads", "store"))));
    }
  }

  @Test
  void whatInboxesAndGrantsLeftIn033c52cGoesOnUnderItsOwnRules() throws IOException {
    try (Hook hook = new Hook();
        TestService service =
            TestService.start(
                storeOf("033c52c", hook)
                    .with("upload.inboxes.acme.write-tokens", "acme-token")
                    .with("upload.auth.admin-tokens", "admin-token")
                    .with("upload.auth.signing-keys", "a signing key of at least 32 bytes"))) {
      Http admin = service.http().as("admin-token");
      Tus acme = new Tus(service.http(), "acme-token");
      assertThat(admin.get("/files/acme/a.txt?versions").lines())
          .map(version -> admin.get(version.get("url").asString()).text())
          .containsExactly("second version", "first version");

      // A partner must still not learn that someone else has stored the same bytes.
      admin.put("/uploads/other.txt", Bytes.utf8("0123456789")).is(200);
      acme.resume("/tus/b47b8ba81e8f38d01dd5caf5532e43fd", Bytes.utf8("?????56789"));
      assertThat(acme.get("/tus/b47b8ba81e8f38d01dd5caf5532e43fd").get("duplicate"))
          .isEqualTo("false");
      assertThat(admin.get("/files/acme/t.txt").text()).isEqualTo("0123456789");

      String part = "/tus/b4aba2c9c2792f757dd8d07f09433f2f";
      acme.post(
              "Upload-Concat",
              "final;" + part,
              "Upload-Metadata",
              Tus.pair("filename", "joined.txt"))
          .is(201);
      assertThat(admin.get("/files/acme/joined.txt").text()).isEqualTo("left");

      new Tus(service.http(), GRANT)
          .resume("/tus/8574d7d510049cbf2164d118824a3137", Bytes.utf8("?????fghij"));
      assertThat(admin.get("/files/guests/g.txt").text()).isEqualTo("abcdefghij");

      Widget.DROPZONE
          .send(
              service.http().as("acme-token"),
              "/uploads",
              new Widget.Attempt("b.txt", 2, 11, "u1"),
              1,
              Bytes.utf8("ended"))
          .is(200);
      assertThat(admin.get("/files/acme/b.txt").text()).isEqualTo("begun,ended");

      soon()
          .untilAsserted(
              () ->
                  assertThat(hook.requests())
                      .map(request -> request.event().get("data"))
                      .map(
                          data ->
                              "%s %s %s%s"
                                  .formatted(
                                      data.path("name").asString(""),
                                      data.path("inbox").asString("-"),
                                      data.path("fields"),
                                      data.path("meta")))
                      .contains(
                          "acme/a.txt acme ",
                          "acme/a.txt acme {\"order\":\"17\"}",
                          "acme/t.txt acme {\"order\":\"18\"}",
                          "guests/g.txt - {\"ticket\":7}"));
    }
  }
}
