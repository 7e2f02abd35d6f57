package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.core.io.ClassPathResource;

/** How the page's files are served. What they do in a browser is tested in e2e/. */
class WebPageTest {
  private static StrictS3 store;
  private static TestService service;
  private static Http http;

  @BeforeAll
  static void start() {
    store = StrictS3.start();
    service = TestService.start(Settings.on(store).with("upload.auth.read-tokens", "reader"));
    http = service.http();
  }

  @AfterAll
  static void stop() {
    service.close();
    store.close();
  }

  @Test
  void everyFileIsServedWithoutATokenUnderThePolicy() throws IOException {
    List<String> paths = new ArrayList<>(List.of("/index.html", "/openapi.json"));
    for (String file : new ClassPathResource("static/page").getFile().list()) {
      paths.add("/page/" + file);
    }
    for (String path : paths) {
      Answer answer = http.get(path).is(200);
      assertThat(answer.body())
          .isEqualTo(new ClassPathResource("static" + path).getContentAsByteArray());
      assertThat(answer.header("Content-Security-Policy"))
          .startsWith("default-src 'none'; script-src 'self';")
          .doesNotContain("unsafe");
    }
  }

  @Test
  void aCachedCopyMustBeRevalidated() {
    Answer page = http.get("/").is(200);
    assertThat(page.header("Cache-Control")).isEqualTo("no-cache");
    http.get("/", "If-None-Match", page.header("ETag")).is(304);
    http.get("/page/main.js", "If-None-Match", page.header("ETag")).is(200);
    assertThat(http.head("/").is(200).header("ETag")).isEqualTo(page.header("ETag"));
  }

  @Test
  void nothingElseInTheJarIsServed() {
    for (String path :
        List.of(
            "/page/none.js",
            "/page/",
            "/application.yaml",
            "/index.html/",
            "/page/%2E%2E%2Findex.html")) {
      assertThat(http.as("reader").get(path).status()).as(path).isIn(400, 404);
    }
  }
}
