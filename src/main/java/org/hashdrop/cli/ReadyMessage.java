package org.hashdrop.cli;

import java.util.stream.Collectors;
import org.hashdrop.content.Json;
import org.hashdrop.content.Sizes;
import org.hashdrop.drop.DropFolders;
import org.hashdrop.holds.KeepRules;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.sftp.SftpServer;
import org.hashdrop.store.Bucket;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.web.server.Ssl;
import org.springframework.context.ApplicationListener;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Prints the service's address, store and drop folders, once it is ready. */
@Component
@ConditionalOnWebApplication
final class ReadyMessage implements ApplicationListener<ApplicationReadyEvent> {
  private final Environment environment;
  private final Bucket bucket;
  private final DropFolders folders;
  private final Inboxes allInboxes;
  private final KeepRules keep;
  private final ObjectProvider<SftpServer> sftp;

  ReadyMessage(
      Environment environment,
      Bucket bucket,
      DropFolders folders,
      Inboxes allInboxes,
      KeepRules keep,
      ObjectProvider<SftpServer> sftp) {
    this.sftp = sftp;
    this.allInboxes = allInboxes;
    this.keep = keep;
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
        "Hashdrop %s is ready%n  address:     %s%n%s  store:       %s%n  drop folder: %s%n%s",
        CommandLine.version(),
        address(),
        sftp.stream()
            .flatMap(server -> server.describe().stream())
            .map("  SFTP server: %s%n"::formatted)
            .collect(Collectors.joining()),
        bucket.description(),
        folders.localPath(),
        remotes + inboxes + limits());
  }

  /**
   * Lists retention times and quotas. A mistyped inbox id creates a new inbox, which shows here.
   */
  private String limits() {
    StringBuilder lines =
        new StringBuilder(
            keep.collects()
                ? "  keep:        %s, with garbage collection on%n".formatted(keep.general())
                : "");
    for (Inbox inbox : allInboxes.all()) {
      if (inbox.keep() != null || inbox.quota() != null) {
        lines.append(
            "  names under %s: keep %s, quota %s%n"
                .formatted(
                    Json.quote(inbox.prefix()),
                    keep.of(inbox),
                    inbox.quota() == null ? "none" : Sizes.describe(inbox.quota().toBytes())));
      }
    }
    return lines.toString();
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
