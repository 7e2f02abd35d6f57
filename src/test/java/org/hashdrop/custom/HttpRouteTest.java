package org.hashdrop.custom;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.Wire;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Users' platform-http routes, in a heap that is smaller than the file, with stream caching off and
 * on.
 */
@ParameterizedClass
@ValueSource(booleans = {false, true})
@Tag("restarts")
class HttpRouteTest {
  private static final String ROUTES =
      """
      - from: {uri: "platform-http:/mine", steps: [to: "direct:ingest"]}
      - from: {uri: "platform-http:/component", steps: [to: "hashdrop:store"]}
      - from: {uri: "platform-http:/back", steps: [setBody: {simple: "${header.key}"}, to: "direct:read", removeHeader: key]}
      - from: {uri: "platform-http:/text", steps: [setHeader: {name: first, simple: "${bodyAs(String).length()}"}, setBody: {simple: "${header.first} ${bodyAs(String).length()}"}]}
      - from: {uri: "platform-http:/looked-at", steps: [setProperty: {name: text, simple: "${bodyAs(String)}"}, to: "direct:ingest"]}
      - from: {uri: "platform-http:/both", steps: [multicast: {steps: [to: "direct:ingest", to: "hashdrop:store"]}]}
      - from: {uri: "platform-http:/slow", steps: [setProperty: {name: text, simple: "${bodyAs(String)}"}, delay: {constant: "100", asyncDelayed: false}, setBody: {simple: "read ${exchangeProperty.text.length()}"}]}
      - from: {uri: "direct:look", steps: [log: "checking ${header.CamelFileLength} bytes"]}
      - from: {uri: "platform-http:/form", steps: [setBody: {simple: "hello ${body[who]}"}]}
      """;

  private static ServiceProcess service;
  private static Http http;

  @Parameter boolean caching;

  @BeforeParameterizedClassInvocation
  static void start(boolean caching) throws IOException {
    Settings settings =
        Settings.embedded()
            .with("camel.main.stream-caching-enabled", caching)
            .with("upload.check.uri", "direct:look");
    Path routes = Files.createDirectory(settings.dataDir().resolve("routes"));
    Files.writeString(routes.resolve("mine.yaml"), ROUTES);
    service =
        new ServiceProcess(
            List.of("-Xmx128m"), Map.of(), settings.with("upload.routes-dir", routes).arguments());
    http = service.http();
  }

  @AfterParameterizedClassInvocation
  static void stop() throws IOException {
    service.close();
  }

  @Test
  void theShortestRouteAnswersWithTheReceipt() {
    for (String path : List.of("/mine", "/component", "/looked-at", "/both")) {
      for (int size : new int[] {0, 9, 2 * Bytes.MIB}) {
        byte[] file = Bytes.fresh(size);
        Answer receipt = http.put(path, file, "Content-Type", "image/png").is(200);
        assertThat(receipt.header("Content-Type")).startsWith("application/json");
        assertThat(receipt.get("contentType")).isEqualTo("image/png");
        assertThat(http.get(receipt.get("url")).body()).isEqualTo(file);
      }
    }
  }

  @Test
  void aBodyLargerThanTheHeapGoesInAndComesBack() throws IOException {
    long size = 150L * Bytes.MIB;
    String sha256 = Bytes.sha256(Bytes.stream(size, 1));
    assertThat(http.putChunked("/mine", Bytes.stream(size, 1)).is(200).get("sha256"))
        .isEqualTo(sha256);
    try (InputStream back = http.stream("/back?key=" + sha256).body()) {
      assertThat(Bytes.sha256(back)).isEqualTo(sha256);
    }
    assertThat(http.putChunked("/text", Bytes.stream(30L * Bytes.MIB, 1)).problem(413, "too-large"))
        .contains("into memory");
  }

  @Test
  void aCodedBodyIsLabelledAsWhatItIs() {
    assertThat(
            http.put(
                    "/mine",
                    Bytes.fresh(99),
                    "Content-Type",
                    "text/csv",
                    "Content-Encoding",
                    "gzip")
                .is(200)
                .get("contentType"))
        .isEqualTo("application/gzip");
  }

  @Test
  void aLargeFormEncodedBodyIsRefusedAndNotHeld() {
    var unknown = BodyPublishers.ofInputStream(() -> Bytes.stream(150L * Bytes.MIB, 1));
    for (var body : List.of(unknown, BodyPublishers.fromPublisher(unknown, 150L * Bytes.MIB))) {
      http.send("POST", "/mine", body, "Content-Type", "application/x-www-form-urlencoded")
          .problem(413, "too-large");
    }
  }

  @Test
  void textAndFormsAreStillRead() {
    for (int size : new int[] {9, 2 * Bytes.MIB}) {
      assertThat(http.put("/text", Bytes.utf8("a".repeat(size))).is(200).text())
          .isEqualTo(size + " " + size);
    }
    assertThat(
            http.send(
                    "POST",
                    "/form",
                    Bytes.utf8("who=Anna"),
                    "Content-Type",
                    "application/x-www-form-urlencoded")
                .is(200)
                .text())
        .isEqualTo("hello Anna");
  }

  @Test
  void whatIsNoWholeFileIsNotStored() throws IOException {
    String before = http.get("/uploads").text();
    for (int size : new int[] {9, 2 * Bytes.MIB}) {
      byte[] file = Bytes.fresh(size);
      http.post("/mine", new Form().file("upload", "a.bin", file)).problem(400, "ambiguous-body");
      http.put("/mine", file, "Content-Range", "bytes 0-" + (size - 1) + "/" + 2 * size).is(400);
      http.put("/mine", file, "Repr-Digest", Bytes.reprDigest(Bytes.fresh(9)))
          .problem(422, "digest-mismatch");
      try (Wire cut = new Wire(http.port())) {
        cut.request("PUT", "/mine", "Content-Length: " + (size + 1))
            .write(file)
            .stopSending()
            .answer()
            .is(400);
      }
    }
    http.send(
            "POST", "/mine", Bytes.utf8("a=b"), "Content-Type", "application/x-www-form-urlencoded")
        .problem(400, "ambiguous-body");
    assertThat(http.get("/uploads").text()).isEqualTo(before);
  }

  @Test
  void aFileThatCurlSendsAsAFormIsRefusedAtEverySize() {
    for (int size : new int[] {1000, Bytes.MIB, 5 * Bytes.MIB, 19 * Bytes.MIB}) {
      for (byte[] body : List.of(Bytes.of(size, 1), Bytes.utf8("a=b&".repeat(size / 4)))) {
        for (String method : List.of("POST", "PUT")) {
          Answer refusal =
              http.send(method, "/mine", body, "Content-Type", "application/x-www-form-urlencoded");

          assertThat(refusal.status())
              .as("%s of %d: %s", method, size, refusal.text())
              .isIn(400, 413);
        }
      }
    }
  }

  @Test
  void bodiesThatRoutesHoldTakeTurns() {
    byte[] text = Bytes.utf8("a".repeat(8 * Bytes.MIB));

    Stream.generate(() -> Background.start(() -> http.put("/slow", text)))
        .limit(16)
        .toList()
        .forEach(
            answer -> assertThat(answer.join().is(200).text()).isEqualTo("read " + text.length));
    http.put("/slow", Bytes.of(20 * Bytes.MIB, 1)).is(200);
  }
}
