package org.hashdrop.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.SavedAs;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.StartFailure;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RouteCheckTest {
  private static final String ROUTES =
      """
      - route:
          from:
            uri: direct:tell
            steps:
              - setHeader:
                  name: CamelHashdropReject
                  simple: "${header.CamelHashdropSha256} ${header.CamelFileLength} ${header.CamelHashdropName} ${header.CamelHashdropInbox} ${header.CamelHashdropCaller} ${bodyAs(String)}"
      - route:
          from: {uri: "direct:throw", steps: [throwException: {exceptionType: java.io.IOException, message: the database is down}]}
      - route:
          errorHandler: {deadLetterChannel: {deadLetterUri: "log:lost"}}
          from: {uri: "direct:swallow", steps: [throwException: {exceptionType: java.io.IOException, message: lost}]}
      - route:
          from: {uri: "direct:loop", steps: [to: "direct:ingest"]}
      - route:
          from:
            uri: direct:lines
            steps:
              - split:
                  tokenize: ";"
                  streaming: true
                  steps:
                    - filter:
                        simple: "${body} == 'bad'"
                        steps: [setHeader: {name: CamelHashdropReject, constant: A bad line.}, to: "hashdrop:reject"]
      """;

  private final StrictS3 store = StrictS3.start();
  private TestService service;

  @BeforeAll
  void start(@TempDir Path routes) throws IOException {
    Files.copy(Path.of("examples/routes/check-csv.yaml"), routes.resolve("check-csv.yaml"));
    Files.writeString(routes.resolve("others.yaml"), ROUTES);
    Settings settings =
        Settings.on(store)
            .with("upload.routes-dir", routes)
            .with("upload.check.uri", "direct:check-csv")
            .with("csv.header", "id,größe")
            .with("upload.auth.write-tokens", "general")
            .with("upload.auth.signing-keys", Grants.KEY);
    Stream.of("tell", "throw", "swallow", "loop", "lines")
        .forEach(
            id ->
                settings
                    .with("upload.inboxes." + id + ".write-tokens", id)
                    .with("upload.inboxes." + id + ".check.uri", "direct:" + id));
    service = TestService.start(settings);
  }

  @AfterAll
  void stop() {
    service.close();
    store.close();
  }

  @BeforeEach
  void empty() {
    store.reset();
  }

  @Test
  void theExampleRejectsACsvWithAWrongHeader() {
    Http http = service.http().as("general");
    for (String wrong : List.of("id;größe\n1;2\n", "", "${header.wanted}\n")) {
      assertThat(http.put("/files/a.CSV", Bytes.utf8(wrong)).problem(422, "rejected"))
          .isEqualTo("The first line must be id,größe.");
    }
    assertThat(store.keys()).isEmpty();
    for (SavedAs form : SavedAs.all()) {
      byte[] right = form.save("id,größe\n" + "1,größer\n".repeat(9000));
      assertThat(store.bytes(http.put("/files/a.csv", right).is(200).get("key"))).isEqualTo(right);
    }
    byte[] large = Bytes.utf8("id,größe\n" + "1,2\n".repeat(Bytes.PART));
    assertThat(store.bytes(http.put("/files/a.csv", large).is(200).get("key"))).isEqualTo(large);
    http.put("/uploads", Bytes.fresh(9)).is(200);
    service.awaitRest();
  }

  @Test
  void theRouteIsToldWhoseFileItIsAndItsReasonStaysOneLineOfText() {
    byte[] file = Bytes.utf8("${exchangeId}\nnext");
    Http http =
        service.http().as(Grants.of("upload", "prefix", "tell/", "inbox", "tell", "sub", "anna"));
    assertThat(http.put("/files/tell/a.txt", file).problem(422, "rejected"))
        .isEqualTo(Bytes.sha256(file) + " 18 tell/a.txt tell anna ${exchangeId} next");
  }

  @Test
  void aRejectionReachesOutOfASplit() {
    Http http = service.http().as("lines");
    assertThat(http.put("/uploads/a.txt", Bytes.utf8("good;bad;good")).problem(422, "rejected"))
        .isEqualTo("A bad line.");
    assertThat(store.keys()).isEmpty();
    http.put("/uploads/a.txt", Bytes.utf8("good;good")).is(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"throw", "swallow", "loop"})
  void aRouteThatFailsLetsNothingPass(String inbox) {
    service
        .http()
        .as(inbox)
        .put("/uploads/a.txt", Bytes.fresh(9))
        .problem(503, "check-unavailable");
    assertThat(store.keys()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "uri,direct:none,no route reads from",
    "uri,seda:later,must be a direct:",
    "clamd,3310,must be host:port",
    "clamd,tcp://av:3310,must be host:port",
    "clamd-max-size,2GB,without scanning"
  })
  void aCheckThatCouldNotRunStopsTheStart(String setting, String value, String words) {
    assertThat(StartFailure.of(Settings.on(store).with("upload.check." + setting, value)))
        .contains(words);
  }
}
