package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Base64;
import java.util.List;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class TokenTest {
  private static final StrictS3 store = StrictS3.start();
  private static final byte[] CONTENT = Bytes.fresh(10);

  @AfterAll
  static void stopTheStore() {
    store.close();
  }

  private static Settings withWriteTokens() {
    return Settings.on(store)
        .with("upload.auth.write-tokens", "w1, w2!$")
        .with("upload.auth.admin-tokens", "root");
  }

  @Test
  void withWriteTokensOnlyAContentUrlIsPublic() throws IOException {
    try (TestService service = TestService.start(withWriteTokens())) {
      Http anyone = service.http();
      Answer refusal = anyone.put("/files/a", CONTENT);
      refusal.problem(401, "unauthenticated");
      assertThat(refusal.header("WWW-Authenticate")).contains("Bearer", "Basic");
      anyone.as("w").put("/files/a", CONTENT).problem(401, "unauthenticated");

      String basic = "Basic " + Base64.getEncoder().encodeToString(Bytes.utf8("anyone:w2!$"));
      String url = anyone.put("/files/a", CONTENT, "Authorization", basic).is(200).get("url");

      assertThat(anyone.get(url).body()).isEqualTo(CONTENT);
      anyone.get("/actuator/health/readiness").is(200);
      for (String path :
          List.of(
              "/uploads",
              "/uploads/",
              "/files",
              "/files/a",
              "/download/a",
              "/download?fileName=a&offset=0&chunkSize=1",
              "/actuator/prometheus")) {
        anyone.get(path).problem(401, "unauthenticated");
        anyone.as("w1").get(path).is(200);
      }
      for (String disguised :
          List.of(
              "/uploads/;x",
              "/uploads;x/a",
              "/uploads/.",
              "/uploads/%2e%2e%2ffiles",
              "/%66iles",
              "/page/..",
              "/actuator/health/../prometheus")) {
        try (Wire wire = service.wire()) {
          assertThat(wire.request("GET", disguised).answer().status())
              .as(disguised)
              .isIn(400, 401, 404);
        }
      }

      anyone.as("w1").delete(url).problem(403, "forbidden");
      anyone.as("root").delete(url).is(204);
      assertThat(store.keys()).doesNotContain(Bytes.sha256(CONTENT));
      anyone.as("root").delete(url).problem(404, "not-found");
    }
  }

  @Test
  void withReadTokensEveryReadNeedsOneAndRefusalsComeBeforeTheBody() throws IOException {
    try (TestService service =
        TestService.start(withWriteTokens().with("upload.auth.read-tokens", "r"))) {
      Http anyone = service.http();
      String url = anyone.as("root").put("/uploads", CONTENT).is(200).get("url");

      anyone.get(url).problem(401, "unauthenticated");
      assertThat(anyone.as("r").get(url).is(200).header("Cache-Control")).startsWith("private");
      assertThat(anyone.as("w1").get(url).body()).isEqualTo(CONTENT);
      anyone
          .send("OPTIONS", "/tus", new byte[0], "X-HTTP-Method-Override", "POST")
          .problem(401, "unauthenticated");
      try (Wire wire = service.wire()) {
        wire.request(
                "PUT",
                "/uploads",
                "Authorization: Bearer r",
                "Content-Length: 9",
                "Expect: 100-continue")
            .answer()
            .problem(403, "forbidden");
      }
    }
  }

  @Test
  void anonymousClientsMayWriteAndReadButNotList() throws IOException {
    Settings anonymous = Settings.on(store).with("upload.auth.anonymous", true);
    try (TestService service =
            TestService.start(anonymous.with("upload.auth.admin-tokens", "root"));
        Wire wire = service.wire()) {
      Http anyone = service.http();
      String url = anyone.put("/files/b", CONTENT).is(200).get("url");

      wire.request("GET", url, "Host: files.example.com").answer().is(200);
      for (String listing : List.of("/uploads", "/files", "/files/b?versions")) {
        assertThat(anyone.get(listing).problem(403, "forbidden"))
            .contains("UPLOAD_AUTH_ANONYMOUS_LISTINGS");
        anyone.as("root").get(listing).is(200);
      }
      anyone.delete(url).problem(401, "unauthenticated");
    }
    try (TestService service =
        TestService.start(anonymous.with("upload.auth.anonymous-listings", true))) {
      assertThat(service.http().get("/files?prefix=b").lines()).hasSize(1);
    }
  }
}
