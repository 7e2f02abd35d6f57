package org.hashdrop.drop;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.support.DefaultExchange;
import org.hashdrop.content.Provenance;
import org.hashdrop.drop.find.FileFilter;
import org.hashdrop.drop.find.FileFinder;
import org.hashdrop.drop.find.Markers;
import org.hashdrop.drop.find.ScanSchedule;
import org.hashdrop.drop.find.SkippedFiles;
import org.hashdrop.drop.find.WaitingFiles;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderStatus;
import org.hashdrop.drop.remote.RemoteUrl;
import org.hashdrop.drop.take.DoneCleaner;
import org.hashdrop.drop.take.EarlierVersions;
import org.hashdrop.drop.take.FileAttempt;
import org.hashdrop.drop.take.FileDispatcher;
import org.hashdrop.drop.take.FolderWatcher;
import org.hashdrop.drop.take.KeptFiles;
import org.hashdrop.drop.take.SourceRemoval;
import org.hashdrop.drop.take.StoreOutageGate;
import org.hashdrop.drop.take.TakeProgress;
import org.hashdrop.drop.take.TakeRules;
import org.hashdrop.drop.take.TakeThreads;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.settings.Inbox;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.SizeLimits;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Starts and stops the watching of drop folders, and runs the take command. */
@Component
public final class DropFolders {
  private final FolderSetups setups;
  private final FolderMetrics metrics;
  private final CamelContext camel;
  private final Bucket bucket;
  private final SizeLimits limits;
  private final BufferBudget budget;
  private final SkipReports skips;
  private final EarlierVersions versions;
  private final Map<FolderWatcher, DoneCleaner> cleaners = new ConcurrentHashMap<>();

  DropFolders(
      FolderSetups setups,
      FolderMetrics metrics,
      CamelContext camel,
      Bucket bucket,
      SizeLimits limits,
      BufferBudget budget,
      SkipReports skips,
      EarlierVersions versions) {
    this.versions = versions;
    this.skips = skips;
    this.setups = setups;
    this.metrics = metrics;
    this.camel = camel;
    this.bucket = bucket;
    this.limits = limits;
    this.budget = budget;
  }

  /** The local folder that the service watches. It is created if it is missing. */
  public Path localPath() {
    return FolderSetups.create(setups.local());
  }

  /** The remote folders that the service watches, other than those of inboxes. */
  public List<RemoteUrl> remotes() {
    return setups.remotes().stream().map(setup -> (RemoteUrl) setup.location()).toList();
  }

  /** The path or URL of each inbox's drop folder, by inbox id. */
  public Map<String, String> ofInboxes() {
    Map<String, String> folders = new TreeMap<>();
    setups
        .ofInboxes()
        .forEach(
            setup -> folders.put(requireNonNull(setup.inbox()).id(), setup.location().toString()));
    return folders;
  }

  FolderSetups setups() {
    return setups;
  }

  /**
   * Ingests the files of a folder, given by path or URL, once. Returns true if every file was
   * stored.
   */
  public boolean take(String folder, TakeListener listener) throws InterruptedException {
    return take(folder, null, listener);
  }

  /**
   * Ingests the files of a folder once, with the settings of an inbox. If {@code folder} is null,
   * the inbox's own drop folder is used.
   */
  public boolean take(@Nullable String folder, @Nullable String inbox, TakeListener listener)
      throws InterruptedException {
    try (ProducerTemplate routes = camel.createProducerTemplate()) {
      Processor route = exchange -> routes.send("direct:take", exchange);
      FolderWatcher watcher =
          watch(
              setups.given(folder, inbox), 1, route, listener, () -> camel.getStatus().isStarted());
      try {
        boolean tookAll = watcher.takeOnce();
        Optional.ofNullable(cleaners.get(watcher)).ifPresent(DoneCleaner::run);
        return tookAll;
      } finally {
        close(watcher);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  FolderWatcher watch(FolderSetup setup, Processor route, BooleanSupplier running) {
    return watch(setup, setups.count(), route, new TakeListener() {}, running);
  }

  private FolderWatcher watch(
      FolderSetup setup,
      int folders,
      Processor route,
      TakeListener listener,
      BooleanSupplier running) {
    DropSettings drop = setup.drop();
    FileFilter filter = drop.filter(setups.requireUsable(setup));
    Folder folder = setup.open(camel);
    TakeRules rules = rules(setup, folder);
    FolderStatus status = new FolderStatus(folder, setup::respell);
    Markers markers = new Markers(folder, drop.markerPatterns());
    ScanSchedule schedule =
        new ScanSchedule(folder.isLocal() ? drop.poll() : setup.remote().poll(), folder.isLocal());
    FileFinder finder =
        new FileFinder(
            folder,
            status,
            filter,
            markers,
            new WaitingFiles(drop.quiet(), folders),
            new SkippedFiles(drop.quiet(), files -> skips.report(folder, rules, files)),
            schedule,
            rules.keeps() ? null : drop.prune());
    FileDispatcher dispatcher =
        new FileDispatcher(
            finder,
            rules,
            new SourceRemoval(
                folder,
                status,
                markers,
                schedule,
                new KeptFiles(bucket, folder, rules.prefix()),
                drop.quiet(),
                drop.keepDone() != null),
            new TakeThreads(
                folder.isLocal() ? drop.parallel() : setup.remote().parallel(),
                rules.partSize(),
                budget.capacity()),
            new StoreOutageGate(bucket, folder.description()),
            new FileDispatcher.Route(
                file -> send(file, route),
                new TakeProgress(listener::sent, listener::stored),
                running));
    FolderWatcher watcher = new FolderWatcher(finder, dispatcher);
    metrics.add(watcher);
    if (drop.keepDone() != null) {
      cleaners.put(
          watcher, new DoneCleaner(folder, status, drop.keepDone(), rules.prefix(), versions));
    }
    return watcher;
  }

  private TakeRules rules(FolderSetup setup, Folder folder) {
    DropSettings drop = setup.drop();
    Inbox inbox = setup.inbox();
    return new TakeRules(
        inbox == null ? "" : inbox.prefix(),
        UploadTerms.of(
            new Provenance(
                inbox == null ? null : inbox.id(), folder.description(), null, null, null, null)),
        drop.after() == DropSettings.After.KEEP,
        drop.after() == DropSettings.After.DELETE,
        drop.quiet(),
        drop.patience(),
        drop.takeOpenFiles(),
        limits.plan(0).first());
  }

  private void send(FileAttempt file, Processor route) throws Exception {
    Exchange exchange = new DefaultExchange(camel);
    exchange.setProperty(DroppedFile.PROPERTY, new DroppedFile(file));
    route.process(exchange);
    if (exchange.getException() != null) {
      throw exchange.getException();
    }
  }

  void deleteOldFiles() {
    cleaners.values().forEach(DoneCleaner::run);
  }

  void close(FolderWatcher watcher) {
    cleaners.remove(watcher);
    metrics.remove(watcher);
    watcher.close();
  }
}
