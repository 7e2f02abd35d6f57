package org.hashdrop.gate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.camel.CamelContext;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Issuer;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.StubScanner;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;

/**
 * The service and the library on one bucket. The inbox "listed" has limits on size and type,
 * "checked" has the three checks and a time to keep, and "full" has no room.
 */
final class Site implements AutoCloseable {
  static final int LARGEST = 200;
  static final String INFECTED = "a virus";
  static final String UNWANTED = "unwanted";

  final StrictS3 store = StrictS3.start();
  final Hook hook = new Hook();
  final Issuer issuer = new Issuer();
  final Path folders;
  final TestService service;
  final CamelContext libraryHost = new DefaultCamelContext();
  private final StubScanner scanner =
      new StubScanner(file -> new String(file, UTF_8).contains(INFECTED) ? "Test FOUND" : "OK");

  Site(Path folders) throws Exception {
    this.folders = folders;
    Map<String, String> shared = new HashMap<>(store.settings());
    shared.put("upload.activity.keep", "1d");
    shared.put("upload.inboxes.checked.keep", "30d");
    shared.put("upload.inboxes.full.quota", "1B");
    shared.putAll(
        Map.of(
            "upload.events.uri",
            hook.url(),
            "upload.inboxes.listed.max-size",
            LARGEST + "B",
            "upload.inboxes.listed.allowed-types",
            "text/*",
            "upload.inboxes.checked.check.types",
            "true",
            "upload.inboxes.checked.check.clamd",
            scanner.address(),
            "upload.inboxes.checked.check.uri",
            "direct:check"));

    Path routes = Files.createDirectory(folders.resolve("routes"));
    Files.writeString(
        routes.resolve("own.yaml"),
        """
      - from: {uri: "platform-http:/mine", steps: [setHeader: {name: CamelHashdropName, simple: "${header.name}"}, to: "direct:ingest"]}
      - from: {uri: "direct:check", steps: [to: "direct:judge"]}
      """);
    Settings settings =
        Settings.embedded()
            .with(shared)
            .with("upload.routes-dir", routes)
            .with("upload.http.compression", true)
            .with("upload.sftp.port", 0)
            .with("upload.auth.write-tokens", "general")
            .with("upload.auth.admin-tokens", "admin")
            .with("upload.auth.issuer", issuer.url())
            .with("upload.auth.signing-keys", Grants.KEY)
            .with("upload.drop.dir", folders.resolve("general"))
            .with("upload.drop.quiet", "0s");
    for (String inbox : List.of("listed", "checked", "full")) {
      settings
          .with("upload.inboxes." + inbox + ".write-tokens", inbox)
          .with("upload.inboxes." + inbox + ".admin-tokens", inbox + "-admin")
          .with("upload.inboxes." + inbox + ".folder", folders.resolve(inbox));
    }
    service = TestService.start(settings);
    addCheck(service.bean(CamelContext.class), "direct:judge");

    StandardEnvironment environment = new StandardEnvironment();
    environment.getPropertySources().addFirst(new MapPropertySource("test", Map.copyOf(shared)));
    libraryHost.getRegistry().bind("environment", environment);
    addCheck(libraryHost, "direct:check");
    libraryHost.start();
  }

  private static void addCheck(CamelContext camel, String uri) throws Exception {
    RouteBuilder.addRoutes(
        camel,
        routes ->
            routes
                .from(uri)
                .convertBodyTo(String.class)
                .filter(routes.body().contains(UNWANTED))
                .setHeader("CamelHashdropReject", routes.constant("The route says no.")));
  }

  @Override
  public void close() throws IOException {
    libraryHost.stop();
    service.close();
    scanner.close();
    issuer.close();
    hook.close();
    store.close();
  }
}
