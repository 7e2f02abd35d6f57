package org.hashdrop.drop;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.hashdrop.drop.folder.FolderStatus;
import org.hashdrop.drop.take.FolderWatcher;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.stereotype.Component;

/** Shows each watched folder in the metrics and in the details of health. */
@Component("foldersHealthIndicator")
final class FolderMetrics implements HealthIndicator {
  @JsonInclude(JsonInclude.Include.NON_NULL)
  private record Details(
      @Nullable String inbox,
      boolean reachable,
      @Nullable String trouble,
      int backlog,
      long unmarked,
      long failures,
      @Nullable Instant lastFile) {}

  private final MeterRegistry registry;
  private final Map<FolderWatcher, List<Meter>> watchers = new ConcurrentHashMap<>();

  FolderMetrics(MeterRegistry registry) {
    this.registry = registry;
    Gauge.builder(
            "hashdrop.drop.backlog",
            () -> watchers.keySet().stream().mapToInt(FolderWatcher::backlog).sum())
        .description("Files seen in drop folders and not yet processed")
        .register(registry);
  }

  void add(FolderWatcher watcher) {
    FolderStatus status = watcher.status();
    Tags tags =
        Tags.of("inbox", requireNonNullElse(watcher.inbox(), ""), "folder", watcher.description());
    watchers.put(
        watcher,
        List.of(
            gauge(
                "reachable",
                "1 if the folder is reachable",
                tags,
                () -> status.isReachable() ? 1 : 0),
            gauge("backlog", "Files seen and not yet processed", tags, watcher::backlog),
            gauge("unmarked", "Files that wait for a done file", tags, watcher::unmarked),
            gauge(
                "last.file.seconds",
                "When a file was last stored, since 1970; 0 if none was",
                tags,
                () -> requireNonNullElse(status.lastFile(), Instant.EPOCH).getEpochSecond()),
            FunctionCounter.builder("hashdrop.folder.failures", status, FolderStatus::failures)
                .description("Files that were refused, or could not be read or removed")
                .tags(tags)
                .register(registry)));
  }

  private Gauge gauge(String name, String description, Tags tags, Supplier<Number> value) {
    return Gauge.builder("hashdrop.folder." + name, value)
        .description(description)
        .tags(tags)
        .register(registry);
  }

  void remove(FolderWatcher watcher) {
    requireNonNullElse(watchers.remove(watcher), List.<Meter>of()).forEach(registry::remove);
  }

  /**
   * Always reports UP. An outage of a partner's server is no reason to restart this node, or to
   * stop sending requests to it.
   */
  @Override
  public Health health() {
    Map<String, Details> folders = new TreeMap<>();
    for (FolderWatcher watcher : watchers.keySet()) {
      FolderStatus status = watcher.status();
      folders.put(
          watcher.description(),
          new Details(
              watcher.inbox(),
              status.isReachable(),
              status.trouble(),
              watcher.backlog(),
              watcher.unmarked(),
              status.failures(),
              status.lastFile()));
    }
    return Health.up().withDetails(folders).build();
  }
}
