package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.OnSharedService;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OriginTest extends OnSharedService {
  private static final byte[] CONTENT = Bytes.fresh(10);

  @ParameterizedTest
  @CsvSource({
    "localhost:1, 200",
    "127.0.0.1, 200",
    "[::1]:80, 200",
    "evil.example, 403",
    "localhost.evil.example, 403",
    "127.0.0.1.evil.example, 403"
  })
  void withNoAccessControlOnlyLocalNamesAreServed(String host, int status) throws IOException {
    try (Wire wire = service.wire()) {
      wire.request("GET", seed(CONTENT, ""), "Host: " + host).answer().is(status);
    }
  }

  @Test
  void deleteIsOffWithNoAdmin() {
    assertThat(http.as("anything").delete(seed(CONTENT, "")).problem(403, "forbidden"))
        .contains("UPLOAD_AUTH_ADMIN_TOKENS");
    assertThat(store.keys()).hasSize(1);
  }

  @Test
  void aPageOnAnotherOriginCannotWrite() {
    for (String origin : List.of("https://evil.example", "null", "http://127.0.0.1:1")) {
      http.send("POST", "/uploads", CONTENT, "Origin", origin).problem(403, "foreign-origin");
    }
    http.send("POST", "/uploads", CONTENT, "Sec-Fetch-Site", "cross-site")
        .problem(403, "foreign-origin");
    assertThat(store.keys()).isEmpty();

    String url =
        http.send("POST", "/uploads", CONTENT, "Origin", http.uri("").toString())
            .is(200)
            .get("url");
    assertThat(
            http.get(url, "Origin", "https://evil.example").header("Access-Control-Allow-Origin"))
        .isNull();
  }

  @Test
  void allowedOriginsGetCorsOnEveryAnswer() {
    String app = "https://app.example.com";
    try (TestService open =
        TestService.start(
            Settings.on(store)
                .with("upload.cors.origins", app + "/, https://*.example.org")
                .with("upload.auth.write-tokens", "w"))) {
      Http page = new Http(open.port(), "Origin", app);
      for (String path :
          List.of("/uploads", "/files/a", "/upload", "/download", "/tus", "/tus/1")) {
        Answer preflight =
            page.send(
                "OPTIONS",
                path,
                new byte[0],
                "Access-Control-Request-Method",
                "PATCH",
                "Access-Control-Request-Headers",
                "upload-offset");

        assertThat(preflight.is(204).header("Access-Control-Allow-Methods")).contains("PATCH");
        assertThat(preflight.header("Access-Control-Allow-Headers")).isEqualTo("upload-offset");
      }

      for (Answer answer :
          List.of(
              page.put("/uploads", CONTENT).is(401),
              page.as("w").put("/uploads", CONTENT, "Origin", app).is(200))) {
        assertThat(answer.header("Access-Control-Allow-Origin")).isEqualTo(app);
        assertThat(answer.header("Access-Control-Expose-Headers"))
            .contains("Upload-Offset", "Location", "Content-Range", "ETag");
        assertThat(answer.header("Vary")).isEqualTo("Origin");
      }
      page.as("w").put("/uploads", CONTENT, "Origin", "https://a.example.org").is(200);
      page.as("w")
          .put("/uploads", CONTENT, "Origin", app + ".evil.example")
          .problem(403, "foreign-origin");
    }
  }
}
