package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DeploymentTest {
  @ParameterizedTest
  @EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void worksWithTlsForwardedHeadersAndAPrefix(HttpClient.Version version, @TempDir Path folder)
      throws Exception {
    Path keys = folder.resolve("keys.p12");
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    String[] create = {
      keytool,
      "-genkeypair",
      "-keyalg",
      "EC",
      "-dname",
      "CN=localhost",
      "-ext",
      "san=ip:127.0.0.1",
      "-storepass",
      "secret",
      "-keystore",
      keys.toString()
    };
    assertThat(new ProcessBuilder(create).start().waitFor()).isZero();
    Settings settings =
        Settings.embedded()
            .with("server.http2.enabled", version == HttpClient.Version.HTTP_2)
            .with("server.ssl.key-store", keys)
            .with("server.ssl.key-store-password", "secret")
            .with("server.servlet.context-path", "/intake")
            .with("server.forward-headers-strategy", "framework")
            .with("upload.auth.write-tokens", "w");
    byte[] content = Bytes.fresh(Bytes.PART + 1);

    try (TestService service = TestService.start(settings)) {
      HttpClient client = trusting(keys, version);
      Function<String, HttpRequest.Builder> to =
          path ->
              HttpRequest.newBuilder(
                      URI.create("https://127.0.0.1:" + service.port() + "/intake" + path))
                  .header("Authorization", "Bearer w");
      HttpRequest put =
          to.apply("/files/a%20b")
              .PUT(HttpRequest.BodyPublishers.ofByteArray(content))
              .headers(
                  "Origin",
                  "https://files.example.com",
                  "X-Forwarded-Host",
                  "files.example.com",
                  "X-Forwarded-Proto",
                  "https")
              .build();
      HttpRequest createTus =
          to.apply("/tus")
              .POST(HttpRequest.BodyPublishers.noBody())
              .headers(
                  "Tus-Resumable", "1.0.0", "Upload-Length", "1", "X-Forwarded-Prefix", "/outer")
              .build();

      HttpResponse<String> receipt = client.send(put, HttpResponse.BodyHandlers.ofString());
      assertThat(receipt.version()).isEqualTo(version);
      assertThat(receipt.body()).contains("\"name\":\"a b\"");
      assertThat(
              Bytes.sha256(
                  client
                      .send(
                          to.apply("/files/a%20b").build(),
                          HttpResponse.BodyHandlers.ofInputStream())
                      .body()))
          .isEqualTo(Bytes.sha256(content));
      assertThat(
              client
                  .send(createTus, HttpResponse.BodyHandlers.ofString())
                  .headers()
                  .firstValue("Location")
                  .orElseThrow())
          .contains("/outer/tus/");
    }
  }

  private static HttpClient trusting(Path keys, HttpClient.Version version) throws Exception {
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(KeyStore.getInstance(keys.toFile(), "secret".toCharArray()));
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    return HttpClient.newBuilder().sslContext(tls).version(version).build();
  }

  @Test
  void bandwidthIsCappedAndMetricsCountWhatHappened() {
    byte[] content = Bytes.fresh(Bytes.MIB);
    try (StrictS3 store = StrictS3.start();
        TestService service =
            TestService.start(Settings.on(store).with("upload.http.bandwidth", "2MB"))) {
      Http http = service.http();
      http.put("/uploads", content).is(200);
      long start = System.nanoTime();

      String url = http.put("/uploads", content).get("url");
      assertThat(http.get(url).body()).isEqualTo(content);

      // A least time, which no slow machine can break.
      assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(750));
      http.put("/uploads", new byte[1], "Repr-Digest", Bytes.reprDigest(new byte[2])).is(422);
      assertThat(http.metric("hashdrop_stored_seconds_count{duplicate=\"true\"")).isEqualTo(1);
      assertThat(http.metric("hashdrop_stored_bytes_total")).isEqualTo(2.0 * content.length);
      assertThat(http.metric("hashdrop_errors_total{code=\"digest-mismatch\"")).isEqualTo(1);
      assertThat(http.metric("hashdrop_http_bytes_total{direction=\"out\""))
          .isGreaterThan(content.length);
      assertThat(http.metric("hashdrop_budget_capacity_bytes")).isPositive();
    }
  }
}
