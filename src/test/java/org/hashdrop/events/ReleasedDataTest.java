package org.hashdrop.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.hashdrop.content.Json;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Opens the files that release 0d3281b left in an embedded store: bucket format 1, layout 1. */
class ReleasedDataTest {
  @Test
  void contentNamesUnfinishedUploadsAndWaitingEventsAllGoOn() throws IOException {
    try (Hook hook = new Hook()) {
      Settings settings =
          Settings.embedded()
              .with("upload.events.uri", hook.url())
              .with("upload.events.takeover", "1s");
      JsonNode files =
          Json.read(
              Files.readAllBytes(Path.of("src/test/resources/format-1.json")), JsonNode.class);
      for (String name : files.propertyNames()) {
        Path file = settings.dataDir().resolve("store").resolve(name);
        Files.createDirectories(file.getParent());
        Files.writeString(file, files.get(name).asString());
      }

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
}
