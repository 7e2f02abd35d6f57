package org.hashdrop.http;

import com.google.common.collect.Lists;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.hashdrop.activity.ExpectedFiles;
import org.hashdrop.activity.InboxUsage;
import org.hashdrop.holds.KeepRules;
import org.hashdrop.http.server.Call;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.store.StoreThreads;
import org.jspecify.annotations.Nullable;

/** {@code GET /inboxes}: what each inbox stores, and whether it is late or has a backlog. */
@HttpComponent
final class InboxListing {
  private static final int AT_ONCE = 8;

  /**
   * One inbox. {@code quota} and {@code keep} are null if there is no limit. {@code backlog} is
   * null if the inbox has no drop folder.
   */
  private record Row(
      String id,
      String prefix,
      long names,
      long files,
      long bytes,
      @Nullable Long quota,
      @Nullable String keep,
      @Nullable Instant lastFile,
      boolean late,
      @Nullable String expect,
      @Nullable Long backlog) {}

  private final Inboxes inboxes;
  private final InboxUsage usage;
  private final ExpectedFiles expected;
  private final ActivityFilters filters;
  private final StoreThreads threads;
  private final KeepRules keep;
  private final MeterRegistry meters;

  InboxListing(
      Inboxes inboxes,
      InboxUsage usage,
      ExpectedFiles expected,
      ActivityFilters filters,
      StoreThreads threads,
      KeepRules keep,
      MeterRegistry meters) {
    this.keep = keep;
    this.inboxes = inboxes;
    this.usage = usage;
    this.expected = expected;
    this.filters = filters;
    this.threads = threads;
    this.meters = meters;
  }

  void list(Call call) throws IOException {
    Set<String> visible = filters.inboxes(ActivityFilters.known(call, List.of("inbox")));
    List<Inbox> shown =
        inboxes.all().stream()
            .filter(inbox -> visible.isEmpty() || visible.contains(inbox.id()))
            .toList();
    call.sendLinesOf(
        () ->
            Lists.partition(shown, AT_ONCE).stream()
                .flatMap(some -> threads.map(some, this::describe).stream())
                .toList()
                .stream());
  }

  private Row describe(Inbox inbox) {
    InboxUsage.Usage used = usage.recent(inbox);
    Gauge backlog = meters.find("hashdrop.folder.backlog").tag("inbox", inbox.id()).gauge();
    return new Row(
        inbox.id(),
        inbox.prefix(),
        used.names(),
        used.files(),
        used.bytes(),
        inbox.quota() == null ? null : inbox.quota().toBytes(),
        keep.of(inbox).time() == null ? null : keep.of(inbox).toString(),
        used.lastFile(),
        expected.isLate(inbox),
        inbox.expect().isEmpty() ? null : inbox.expect(),
        backlog == null ? null : (long) backlog.value());
  }
}
