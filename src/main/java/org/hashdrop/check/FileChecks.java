package org.hashdrop.check;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Suppliers;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.settings.SetupCheck;
import org.hashdrop.settings.UserCamel;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** Runs the checks that are configured for each inbox, and for files outside any inbox. */
@Internal
@Component
public final class FileChecks implements SetupCheck {
  private final CheckSettings general;
  private final Map<String, CheckSettings> ofInboxes = new TreeMap<>();
  private final Inboxes inboxes;
  private final VirusScan virusScan = new VirusScan();
  private final RouteCheck routeCheck;
  private final Supplier<RealTypes> realTypes = Suppliers.memoize(RealTypes::new);
  private final MeterRegistry meters;

  FileChecks(CheckSettings general, Inboxes inboxes, UserCamel camel, MeterRegistry meters) {
    this.general = general;
    this.inboxes = inboxes;
    this.meters = meters;
    routeCheck = new RouteCheck(camel);
    inboxes
        .all()
        .forEach(
            inbox ->
                ofInboxes.put(inbox.id(), inboxes.settings(inbox, "check", CheckSettings.class)));
  }

  private CheckSettings of(@Nullable String inbox) {
    return inbox == null ? general : ofInboxes.getOrDefault(inbox, general);
  }

  public boolean isAnySet(@Nullable String inbox) {
    return of(inbox).isAnySet();
  }

  public boolean detectsTypes(@Nullable String inbox) {
    return of(inbox).types();
  }

  /** The size above which a file is refused because it could not be scanned. */
  public long largestFile(@Nullable String inbox) {
    CheckSettings settings = of(inbox);
    return settings.clamd().isEmpty() || settings.clamdPassOversize()
        ? Long.MAX_VALUE
        : settings.clamdMaxSize().toBytes();
  }

  /** Returns only if the file has passed every check that is set for it. */
  public void require(Candidate file) {
    CheckSettings settings = of(file.receipt().inbox());
    // The virus scan runs first, so that no parser reads an infected file.
    if (!settings.clamd().isEmpty()) {
      run("clamd", file, () -> virusScan.require(file, settings));
    }
    if (settings.types()) {
      run("types", file, () -> realTypes.get().settle(file));
    }
    if (!settings.uri().isEmpty()) {
      run("route", file, () -> routeCheck.require(file, settings));
    }
  }

  private void run(String check, Candidate file, Runnable judge) {
    try {
      judge.run();
    } catch (ProblemException e) {
      if (e.problem().isTransient()) {
        throw e;
      }
      meters
          .counter(
              "hashdrop.rejected",
              "check",
              check,
              "inbox",
              requireNonNullElse(file.receipt().inbox(), ""))
          .increment();
      throw Rejection.of(e);
    }
  }

  @EventListener(UserCamel.RoutesLoaded.class)
  @Order(1)
  public void requireRoutes() {
    routeCheck.requireRoute(general.uri(), "UPLOAD_CHECK_URI");
    for (Inbox inbox : inboxes.all()) {
      routeCheck.requireRoute(of(inbox.id()).uri(), inbox.respell("UPLOAD_CHECK_URI"));
    }
  }

  @Override
  public void check(Report report) {
    Map<String, CheckSettings> largestByScanner = new TreeMap<>();
    Stream.concat(Stream.of(general), ofInboxes.values().stream())
        .filter(settings -> !settings.clamd().isEmpty())
        .sorted(Comparator.comparing(CheckSettings::clamdMaxSize))
        .forEach(settings -> largestByScanner.put(settings.clamd(), settings));
    largestByScanner.values().forEach(settings -> new ClamdTrials(settings).check(report));
  }
}
