package org.hashdrop.activity;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where the trail is on, and what it leaves as it was. */
class ActivitySetupTest {
  @Test
  void theEmbeddedStoreHasItAndARouteOfTheUserKeepsItsPath(@TempDir Path routes)
      throws IOException {
    Files.writeString(
        routes.resolve("mine.yaml"),
        """
        - from: {uri: 'platform-http:/inboxes', steps: [setBody: {constant: mine}]}
        - from: {uri: 'platform-http:/activity/waiting/{id}', steps: [setBody: {constant: mine too}]}
        """);
    try (TestService service =
        TestService.start(Settings.embedded().with("upload.routes-dir", routes))) {
      Http http = service.http();
      String key = http.put("/files/a.txt", Bytes.fresh(9)).is(200).get("key");
      http.get("/files/a.txt").is(200);
      assertThat(http.get("/activity?order=oldest").is(200).lines())
          .map(entry -> OnActivityService.show(entry, "action by key"))
          .containsExactly("stored local " + key, "downloaded local " + key);
      assertThat(http.get("/inboxes").is(200).text()).isEqualTo("mine");
      assertThat(http.get("/activity/waiting/7").is(200).text()).isEqualTo("mine too");
      // The user's route keeps its rights too, by which nobody may delete here.
      http.delete("/activity/waiting/7").problem(403, "forbidden");
    }
  }
}
