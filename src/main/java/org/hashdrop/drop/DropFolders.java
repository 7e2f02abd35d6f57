package org.hashdrop.drop;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.apache.camel.CamelContext;
import org.apache.camel.Processor;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.LocalFolder;
import org.hashdrop.drop.remote.RemoteFolder;
import org.hashdrop.drop.remote.RemoteSettings;
import org.hashdrop.drop.remote.RemoteUrl;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.SizeLimits;
import org.hashdrop.store.embedded.EmbeddedStore;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Opens the folders that the settings or the take command name. */
@Component
public final class DropFolders {
  private final DropSettings settings;
  private final RemoteSettings remote;
  private final Path dataDir;
  private final CamelContext camel;
  private final Bucket bucket;
  private final SizeLimits limits;
  private final BufferBudget budget;
  private final Set<Watcher> watchers = ConcurrentHashMap.newKeySet();

  DropFolders(
      DropSettings settings,
      RemoteSettings remote,
      UploadSettings upload,
      CamelContext camel,
      Bucket bucket,
      SizeLimits limits,
      BufferBudget budget,
      MeterRegistry meters) {
    this.settings = settings;
    this.remote = remote;
    this.dataDir = upload.dataPath();
    this.camel = camel;
    this.bucket = bucket;
    this.limits = limits;
    this.budget = budget;
    List<String> unguarded = new Selection(settings, Set.of()).unguarded();
    if (!unguarded.isEmpty()) {
      LoggerFactory.getLogger(DropFolders.class)
          .warn(
              "UPLOAD_DROP_EXCLUDE replaces the default patterns, so names such as {} will be taken. To add to the defaults, set UPLOAD_DROP_ALSO_EXCLUDE instead.",
              String.join(", ", unguarded));
    }
    Gauge.builder("hashdrop.drop.backlog", () -> watchers.stream().mapToInt(Watcher::backlog).sum())
        .description("Files seen in watched folders and not yet dealt with")
        .register(meters);
  }

  /** The local folder that the service watches. It is created if it is missing. */
  public Path localPath() {
    String given = settings.dir().isBlank() ? dataDir.resolve("drop").toString() : settings.dir();
    try {
      Path folder = Path.of(given);
      return (Files.isDirectory(folder) ? folder : Files.createDirectories(folder)).toRealPath();
    } catch (IOException | InvalidPathException e) {
      throw new SetupException(
          "The drop folder " + Json.quote(given) + " cannot be created; correct UPLOAD_DROP_DIR.",
          e);
    }
  }

  /** The remote folders that the service watches. */
  public List<RemoteUrl> remotes() {
    return settings.remotes().stream()
        .filter(url -> !url.isBlank())
        .map(RemoteUrl::parse)
        .distinct()
        .toList();
  }

  /** Takes a folder, given by path or URL, once. True if every file in it was stored. */
  public boolean take(String folder, TakeListener listener) throws InterruptedException {
    try (ProducerTemplate routes = camel.createProducerTemplate()) {
      Processor route = exchange -> routes.send("direct:take", exchange);
      BooleanSupplier running = () -> camel.getStatus().isStarted();
      Watcher watcher =
          RemoteUrl.isUrl(folder)
              ? watch(RemoteUrl.parse(folder), route, listener, running)
              : watch(existing(folder), route, listener, running);
      try {
        return new SingleRun(watcher).run();
      } finally {
        close(watcher);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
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

  Watcher watch(Path root, Processor route, TakeListener listener, BooleanSupplier running) {
    Set<String> offLimits = dataUnder(root);
    SetupException.require(
        Files.isReadable(root), "The folder " + root + " cannot be read; check its permissions.");
    SetupException.require(
        settings.after() == DropSettings.After.KEEP || Files.isWritable(root),
        "Files cannot be removed from "
            + root
            + "; make it writable, or set UPLOAD_DROP_AFTER=keep.");
    Site site =
        site(new LocalFolder(root, Layout.LOCK), offLimits, settings.parallel(), listener, running);
    return registered(new Watcher(site, camel, route, settings.poll()));
  }

  Watcher watch(RemoteUrl url, Processor route, TakeListener listener, BooleanSupplier running) {
    Site site =
        site(new RemoteFolder(url, remote, camel), Set.of(), remote.parallel(), listener, running);
    return registered(new Watcher(site, camel, route, remote.poll()));
  }

  /** Taking the embedded store's own files would destroy it. */
  private Set<String> dataUnder(Path root) {
    Path data = dataDir;
    try {
      data = dataDir.toRealPath();
    } catch (IOException ignored) {
      // There is no data directory yet.
    }
    SetupException.require(
        !root.equals(data) && !root.startsWith(data.resolve(EmbeddedStore.BUCKET)),
        "The folder "
            + root
            + " holds the embedded store; use another, or change UPLOAD_DATA_DIR.");
    return data.startsWith(root)
        ? Set.of(root.relativize(data).toString().replace(File.separatorChar, '/'))
        : Set.of();
  }

  private Site site(
      Folder folder,
      Set<String> offLimits,
      int parallel,
      TakeListener listener,
      BooleanSupplier running) {
    Moves moves = new Moves(folder);
    Reports reports = new Reports(folder, listener);
    return new Site(
        folder,
        settings,
        new Selection(settings, offLimits),
        new Sightings(settings.quiet()),
        new KeptFiles(bucket, folder),
        moves,
        new LateWrites(folder, moves, reports, settings.quiet()),
        new Lanes(parallel, limits.plan(0).first(), budget.capacity()),
        new StoreGate(bucket, folder.description()),
        reports,
        running);
  }

  private Watcher registered(Watcher watcher) {
    watchers.add(watcher);
    return watcher;
  }

  void close(Watcher watcher) {
    watchers.remove(watcher);
    watcher.close();
  }
}
