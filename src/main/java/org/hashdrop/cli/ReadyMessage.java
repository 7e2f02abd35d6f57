package org.hashdrop.cli;

import java.util.stream.Collectors;
import org.hashdrop.drop.DropFolders;
import org.hashdrop.store.Bucket;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.web.server.Ssl;
import org.springframework.context.ApplicationListener;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Prints where the service is and what it works on, once it is ready. */
@Component
@ConditionalOnWebApplication
final class ReadyMessage implements ApplicationListener<ApplicationReadyEvent> {
  private final Environment environment;
  private final Bucket bucket;
  private final DropFolders folders;

  ReadyMessage(Environment environment, Bucket bucket, DropFolders folders) {
    this.environment = environment;
    this.bucket = bucket;
    this.folders = folders;
  }

  @Override
  public void onApplicationEvent(ApplicationReadyEvent event) {
    String remotes =
        folders.remotes().stream()
            .map(url -> "  drop folder: %s%n".formatted(url))
            .collect(Collectors.joining());
    StringBuilder inboxes = new StringBuilder();
    folders
        .ofInboxes()
        .forEach((id, folder) -> inboxes.append("  inbox %s: %s%n".formatted(id, folder)));
    System.out.printf(
        "Hashdrop %s is ready%n  address:     %s%n  store:       %s%n  drop folder: %s%n%s",
        CommandLine.version(),
        address(),
        bucket.description(),
        folders.localPath(),
        remotes + inboxes);
  }

  private String address() {
    String host = environment.getRequiredProperty("server.address");
    boolean tls =
        Binder.get(environment)
            .bind("server.ssl", Ssl.class)
            .map(ssl -> ssl.isEnabled())
            .orElse(false);
    return "%s://%s:%s%s/"
        .formatted(
            tls ? "https" : "http",
            host.contains(":") ? "[" + host + "]" : host,
            environment.getProperty("local.server.port", "?"),
            environment.getProperty("server.servlet.context-path", ""));
  }
}
