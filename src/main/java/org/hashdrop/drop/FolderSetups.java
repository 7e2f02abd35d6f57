package org.hashdrop.drop;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.hashdrop.drop.remote.RemoteSettings;
import org.hashdrop.drop.remote.RemoteUrl;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.embedded.EmbeddedStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;
import org.springframework.util.StringUtils;

/** Resolves and validates the drop folders that the settings or a command name. */
@Component
final class FolderSetups {
  private static final Logger log = LoggerFactory.getLogger(FolderSetups.class);

  private final DropSettings drop;
  private final RemoteSettings remote;
  private final Inboxes inboxes;
  private final Path dataDir;

  FolderSetups(DropSettings drop, RemoteSettings remote, Inboxes inboxes, UploadSettings upload) {
    this.drop = drop;
    this.remote = remote;
    this.inboxes = inboxes;
    this.dataDir = upload.dataPath();
    warnIfUnguarded(drop, UnaryOperator.identity());
    for (Inbox inbox : inboxes.all()) {
      DropSettings own = dropSettings(inbox);
      // Reading the settings validates them, so a mistake shows at startup for every command.
      remoteSettings(inbox);
      if (!own.exclude().equals(drop.exclude())) {
        warnIfUnguarded(own, inbox::respell);
      }
    }
  }

  private static void warnIfUnguarded(DropSettings settings, UnaryOperator<String> respell) {
    List<String> unguarded = settings.filter(Set.of()).unguarded();
    if (!unguarded.isEmpty()) {
      log.warn(
          respell.apply(
              "UPLOAD_DROP_EXCLUDE replaces the default patterns, so names such as {} will be picked up. To add to the defaults, set UPLOAD_DROP_ALSO_EXCLUDE instead."),
          String.join(", ", unguarded));
    }
  }

  FolderSetup local() {
    return setup(
        resolved(
            drop.dir().isBlank() ? dataDir.resolve("drop").toString() : drop.dir(),
            "UPLOAD_DROP_DIR"),
        null);
  }

  List<FolderSetup> remotes() {
    return drop.remotes().stream()
        .filter(url -> !url.isBlank())
        .map(RemoteUrl::parse)
        .distinct()
        .map(url -> setup(url, null))
        .toList();
  }

  /**
   * Returns the inboxes' drop folders. Fails if one overlaps another drop folder, because a file
   * could then be stored for the wrong sender.
   */
  List<FolderSetup> ofInboxes() {
    List<FolderSetup> own =
        inboxes.all().stream().filter(inbox -> !inbox.folder().isEmpty()).map(this::of).toList();
    for (FolderSetup one : own) {
      Stream.of(own, remotes(), List.of(local()))
          .flatMap(List::stream)
          .filter(other -> !other.equals(one) && (one.holds(other) || other.holds(one)))
          .findFirst()
          .ifPresent(
              other -> {
                throw new SetupException(
                    StringUtils.capitalize(one.toString())
                        + " overlaps "
                        + other
                        + "; give each a folder of its own.");
              });
    }
    return own;
  }

  List<FolderSetup> all() {
    return Stream.of(List.of(local()), remotes(), ofInboxes()).flatMap(List::stream).toList();
  }

  private FolderSetup of(Inbox inbox) {
    String folder = inbox.folder();
    return setup(
        RemoteUrl.isUrl(folder)
            ? RemoteUrl.parse(folder)
            : resolved(folder, inbox.respell("UPLOAD_DROP_DIR")),
        inbox);
  }

  /**
   * Returns the folder for the take command, with the settings of the given inbox, if any. If
   * {@code folder} is null, the inbox's own drop folder is used.
   */
  FolderSetup given(@Nullable String folder, @Nullable String inboxId) {
    Inbox inbox = inboxId == null ? null : inboxes.require(inboxId);
    if (folder == null) {
      SetupException.require(
          !requireNonNull(inbox).folder().isEmpty(),
          "The " + inbox + " has no folder; give the take command a path or URL.");
      FolderSetup own =
          ofInboxes().stream().filter(setup -> inbox.equals(setup.inbox())).findAny().orElseThrow();
      return own.location() instanceof Path ? setup(existing(inbox.folder()), inbox) : own;
    }
    return setup(RemoteUrl.isUrl(folder) ? RemoteUrl.parse(folder) : existing(folder), inbox);
  }

  private FolderSetup setup(Object location, @Nullable Inbox inbox) {
    return inbox == null
        ? new FolderSetup(location, null, drop, remote)
        : new FolderSetup(location, inbox, dropSettings(inbox), remoteSettings(inbox));
  }

  private DropSettings dropSettings(Inbox inbox) {
    return inboxes.settings(inbox, "drop", DropSettings.class);
  }

  private RemoteSettings remoteSettings(Inbox inbox) {
    return inboxes.settings(inbox, "drop.remote", RemoteSettings.class);
  }

  /** The real path that the folder has, or will have once it is created. */
  private static Path resolved(String given, String variable) {
    try {
      Path folder = Path.of(given).toAbsolutePath();
      Path there = nearestExisting(folder);
      return there
          .toRealPath()
          .resolve(
              folder.normalize().equals(there.normalize()) ? Path.of("") : there.relativize(folder))
          .normalize();
    } catch (IOException | InvalidPathException e) {
      throw new SetupException(
          "The drop folder " + Json.quote(given) + " cannot be used; correct " + variable + ".", e);
    }
  }

  static Path nearestExisting(Path path) {
    return Files.exists(path) || path.getParent() == null
        ? path
        : nearestExisting(path.getParent());
  }

  static Path create(FolderSetup setup) {
    Path folder = (Path) setup.location();
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
        if (setup.inbox() != null || !setup.drop().dir().isBlank()) {
          log.warn(
              setup.respell(
                  "The folder {} was missing, and was created. If it should have been there, check UPLOAD_DROP_DIR and its mount."),
              Json.quote(folder.toString()));
        }
      }
      return folder;
    } catch (IOException e) {
      throw new SetupException(
          setup.respell(
              "The drop folder "
                  + Json.quote(folder.toString())
                  + " cannot be created; correct UPLOAD_DROP_DIR."),
          e);
    }
  }

  private static Path existing(String folder) {
    try {
      Path path = Path.of(folder).toRealPath();
      SetupException.require(
          Files.isDirectory(path), Json.quote(folder) + " is a file; take needs a folder.");
      return path;
    } catch (IOException | InvalidPathException e) {
      throw new SetupException("There is no folder " + Json.quote(folder) + ".", e);
    }
  }

  /**
   * Creates a local folder if it is missing, checks its permissions, and returns the paths in it
   * that must never be picked up.
   */
  Set<String> requireUsable(FolderSetup setup) {
    if (!(setup.location() instanceof Path root)) {
      return Set.of();
    }
    create(setup);
    Path data = dataDir;
    try {
      data = dataDir.toRealPath();
    } catch (IOException ignored) {
      // There is no data directory yet.
    }
    // Picking up the embedded store's own files would destroy the store.
    SetupException.require(
        !root.equals(data) && !root.startsWith(data.resolve(EmbeddedStore.BUCKET)),
        "The folder "
            + root
            + " holds the embedded store; use another, or change UPLOAD_DATA_DIR.");
    SetupException.require(
        Files.isReadable(root), "The folder " + root + " cannot be read; check its permissions.");
    SetupException.require(
        setup.drop().after() == DropSettings.After.KEEP || Files.isWritable(root),
        setup.respell(
            "Files cannot be removed from "
                + root
                + "; make it writable, or set UPLOAD_DROP_AFTER=keep."));
    return data.startsWith(root)
        ? Set.of(root.relativize(data).toString().replace(File.separatorChar, '/'))
        : Set.of();
  }

  /** How many folders the service watches. */
  int count() {
    return 1
        + drop.remotes().size()
        + (int) inboxes.all().stream().filter(inbox -> !inbox.folder().isEmpty()).count();
  }
}
