package org.hashdrop.custom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.testing.SavedAs;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What is said of route files that cannot be loaded. */
class RouteFilesTest {
  private final CamelContext camel = new DefaultCamelContext();
  @TempDir private Path folder;

  @BeforeEach
  void start() throws Exception {
    RouteBuilder.addRoutes(
        camel, ours -> ours.from("direct:commit").routeId("commit").to("log:ours"));
    camel.start();
  }

  @AfterEach
  void stop() {
    camel.stop();
  }

  private void load(Path routesDir, boolean serving) {
    UploadSettings settings =
        new org.springframework.boot.context.properties.bind.Binder(
                new org.springframework.boot.context.properties.source
                    .MapConfigurationPropertySource(
                    Map.of("upload.routes-dir", routesDir.toString())))
            .bindOrCreate("upload", UploadSettings.class);
    new UserRoutes(camel, settings, serving).loadAll();
  }

  private static String route(String id, String from, String to) {
    return "- route: {id: %s, from: {uri: '%s', steps: [{to: {uri: '%s'}}]}}\n"
        .formatted(id, from, to);
  }

  static Stream<Arguments> mistakes() {
    return Stream.of(
        Arguments.of("- route:\n    id: a\n   password: s3cret\n", "at line 3"),
        Arguments.of("- route: {from: {uri: 'direct:a', steps: [{sned: s3cret}]}}", "sned"),
        Arguments.of("password: s3cret", "must be a list"),
        Arguments.of(route("a", "direct:a", "nosuch:x?password=s3cret"), "component \"nosuch\""),
        Arguments.of(route("a", "nosuch:x", "log:a"), "component \"nosuch\""),
        Arguments.of(route("a", "direct:a", "log:a?pasword=s3cret"), "pasword"),
        Arguments.of(route("a", "direct:a", "log:{{unset.name}}"), "unset.name"),
        Arguments.of(route("a", "direct:commit", "log:a"), "direct://commit"),
        Arguments.of(route("commit", "direct:a", "log:a"), "id \"commit\", which Hashdrop"));
  }

  @ParameterizedTest
  @MethodSource("mistakes")
  void aMistakeIsOneSentenceThatNamesTheFile(String yaml, String words) throws IOException {
    Files.writeString(folder.resolve("mine.yml"), yaml);
    assertThatThrownBy(() -> load(folder, true))
        .isInstanceOf(SetupException.class)
        .hasMessageContainingAll("mine.yml", words)
        .hasMessageNotContainingAny("s3cret", "\n");
    assertThat(camel.getRoute("commit").getEndpoint().getEndpointUri())
        .isEqualTo("direct://commit");
  }

  @Test
  void twoFilesCannotShareAnId() throws IOException {
    Files.writeString(folder.resolve("a.yaml"), route("same", "direct:a", "log:a"));
    Files.writeString(folder.resolve("b.yaml"), route("same", "direct:b", "log:b"));
    assertThatThrownBy(() -> load(folder, true))
        .hasMessageContainingAll("a.yaml", "b.yaml", "same");
  }

  @ParameterizedTest
  @MethodSource("org.hashdrop.testing.SavedAs#all")
  void aFileIsReadAsItShowsHoweverItWasSaved(SavedAs editor) throws IOException {
    String yaml =
        "# für Entwürfe\n- from:\n    uri: direct:a\n    steps:\n      - setBody: {constant: Entwürfe €}\n";
    Files.write(folder.resolve("a.yaml"), editor.save(yaml));
    load(folder, true);
    assertThat(camel.createProducerTemplate().requestBody("direct:a", "")).isEqualTo("Entwürfe €");
  }

  @Test
  void aFileCanDeclareBeans() throws IOException {
    Files.writeString(folder.resolve("a.yaml"), "- beans: [{name: mine, type: java.util.TreeMap}]");
    load(folder, true);
    assertThat(camel.getRegistry().lookupByName("mine")).isInstanceOf(Map.class);
  }

  @Test
  void aMissingFolderIsNamed() {
    assertThatThrownBy(() -> load(folder.resolve("absent"), true))
        .isInstanceOf(SetupException.class)
        .hasMessageContainingAll("UPLOAD_ROUTES_DIR", "absent");
  }

  @Test
  void aBatchCommandStartsOnlyRoutesThatWaitToBeCalled() throws IOException {
    Files.writeString(
        folder.resolve("odd, [name]*.YAML"),
        route("called", "direct:a", "log:a") + route("polling", "timer:a", "log:a"));
    Files.writeString(folder.resolve("empty.yaml"), "# nothing yet\n");
    Files.writeString(folder.resolve(".hidden.yaml"), "{");
    load(folder, false);
    assertThat(camel.getRoutes())
        .extracting(route -> route.getId())
        .containsExactlyInAnyOrder("commit", "called");
  }

  @Test
  @Tag("stress")
  void aFileIsReadAsItShowsInAnyLocale() throws Exception {
    Files.writeString(
        folder.resolve("a.yaml"),
        "- from: {uri: 'direct:a', steps: [setHeader: {name: CamelHashdropReject, constant: Größe}]}");
    Path in = Files.createDirectory(folder.resolve("in"));
    Files.writeString(in.resolve("a.txt"), "a");
    Settings settings =
        Settings.embedded()
            .with("upload.routes-dir", folder)
            .with("upload.check.uri", "direct:a")
            .with("upload.drop.quiet", "0s");
    try (ServiceProcess take =
        new ServiceProcess(
            List.of("-XX:TieredStopAtLevel=1", "-Dfile.encoding=US-ASCII"),
            Map.of(),
            settings.arguments("take", in.toString()))) {
      assertThat(take.awaitExit()).isOne();
    }
    assertThat(Files.readString(in.resolve(".failed/a.txt.error.txt"))).contains("Größe");
  }
}
