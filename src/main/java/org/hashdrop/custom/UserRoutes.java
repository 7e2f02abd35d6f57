package org.hashdrop.custom;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.NoSuchEndpointException;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.dsl.support.SourceLoader;
import org.apache.camel.model.ModelCamelContext;
import org.apache.camel.model.RouteDefinition;
import org.apache.camel.support.PluginHelper;
import org.apache.camel.support.ResourceHelper;
import org.hashdrop.content.Json;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.SetupException;
import org.hashdrop.io.TextFiles;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.settings.UserCamel;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.context.annotation.Bean;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/**
 * Loads the YAML files in UPLOAD_ROUTES_DIR. They are added to the running context one by one, so
 * that an error can name its file, and a user's error policy cannot apply to Hashdrop's routes.
 */
@Component
final class UserRoutes {
  private static final Logger log = LoggerFactory.getLogger(UserRoutes.class);

  private final ModelCamelContext camel;
  private final boolean serving;
  private final List<Path> files;

  UserRoutes(
      CamelContext camel, UploadSettings settings, @Value("${hashdrop.serving}") boolean serving) {
    this.camel = (ModelCamelContext) camel;
    this.serving = serving;
    String folder = settings.routesDir();
    this.files = folder == null || folder.isBlank() ? List.of() : list(Path.of(folder));
  }

  @Bean
  static UserCamel userCamel(CamelContext camel, ProducerTemplate producer) {
    return new UserCamel(camel, producer);
  }

  /** Camel would read a route file in the locale's encoding. */
  @Bean
  static SourceLoader routeText() {
    return file -> {
      try (InputStream text = file.getInputStream()) {
        return new String(text.readAllBytes(), UTF_8);
      }
    };
  }

  private static List<Path> list(Path folder) {
    String setting = "UPLOAD_ROUTES_DIR names " + Json.quote(folder.toString());
    SetupException.require(Files.isDirectory(folder), setting + ", which is not a folder.");
    try (Stream<Path> entries = Files.list(folder)) {
      List<Path> files =
          entries
              .filter(file -> file.getFileName().toString().matches("(?is)[^.].*\\.ya?ml"))
              .sorted()
              .toList();
      if (files.isEmpty()) {
        log.warn("{}, which contains no .yaml file.", setting);
      }
      return files;
    } catch (IOException e) {
      throw new SetupException(setting + ", which cannot be read; check its permissions.", e);
    }
  }

  @EventListener(ApplicationStartedEvent.class)
  @Order(0)
  void onStarted(ApplicationStartedEvent started) {
    loadAll();
    started.getApplicationContext().publishEvent(new UserCamel.RoutesLoaded());
  }

  void loadAll() {
    Map<String, String> owners = new HashMap<>();
    camel.getRouteDefinitions().forEach(route -> owners.put(route.getId(), "Hashdrop"));
    for (Path file : files) {
      String name = Json.quote(file.toString());
      // Camel asks the filter before it lets a route replace another of the same id.
      camel.setRouteFilter(route -> admit(route, name, owners));
      try {
        load(file);
        log.info("loaded the routes in {}", name);
      } catch (Exception e) {
        throw new SetupException("The route file " + name + " " + explain(e) + ".");
      } finally {
        camel.setRouteFilter(null);
      }
    }
  }

  private void load(Path file) throws Exception {
    byte[] yaml =
        TextFiles.decode(Files.readAllBytes(file), Json.quote(file.toString()), log::warn)
            .getBytes(UTF_8);
    // Camel would fail on a file with only comments, and silently ignore a top-level mapping.
    Optional<Node> top =
        new Compose(LoadSettings.builder().build())
            .composeInputStream(new ByteArrayInputStream(yaml));
    if (top.isEmpty()) {
      return;
    }
    SetupException.require(
        top.get() instanceof SequenceNode, "must be a list of entries such as \"- route:\"");
    // Camel picks its parser by the extension, and could misread the real file name as a pattern.
    String location = file.getFileName().toString().replaceAll("\\W", "_") + ".yaml";
    PluginHelper.getRoutesLoader(camel).loadRoutes(ResourceHelper.fromBytes(location, yaml));
  }

  private boolean admit(RouteDefinition route, String file, Map<String, String> owners) {
    String owner = route.getId() == null ? null : owners.putIfAbsent(route.getId(), file);
    if (owner != null) {
      throw new SetupException(
          "uses the route id %s, which %s already has; choose another"
              .formatted(Json.quote(route.getId()), owner));
    }
    // A batch command must not begin to poll folders or listen on ports.
    return serving || route.getEndpointUrl().matches("(?s)(direct|seda):.*");
  }

  private static String explain(Exception failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SetupException) {
        return requireNonNull(cause.getMessage());
      }
      if (cause instanceof NoSuchEndpointException unknown) {
        return "needs the Camel component %s, which is not installed; see docs/reference/pipelines.md"
            .formatted(Json.quote(unknown.getUri().split(":", 2)[0]));
      }
      if (cause instanceof MarkedYamlEngineException yaml) {
        // The exception's message quotes the line, which may contain a secret.
        return "has a mistake%s: %s"
            .formatted(
                yaml.getProblemMark().map(mark -> " at line " + (mark.getLine() + 1)).orElse(""),
                Reasons.of(new IllegalArgumentException(yaml.getProblem())));
      }
    }
    return failure instanceof FileSystemException
        ? "cannot be read; check its permissions"
        : "cannot be loaded: " + Reasons.of(failure);
  }
}
