package org.hashdrop.activity;

import com.google.common.util.concurrent.RateLimiter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.List;
import org.apache.camel.Processor;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoreThreads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.stereotype.Component;

/** Watches the deadlines of the inboxes that expect files. */
@Internal
@Component
public final class ExpectedFiles {
  private static final Logger log = LoggerFactory.getLogger(ExpectedFiles.class);

  private final List<DeadlineWatch> watches = new ArrayList<>();
  private final StoreThreads threads;
  private final RateLimiter warnings = RateLimiter.create(1.0 / 60);

  ExpectedFiles(
      Inboxes inboxes,
      Bucket bucket,
      StoreThreads threads,
      InboxUsage usage,
      Activity activity,
      MeterRegistry meters) {
    this.threads = threads;
    for (Inbox inbox : inboxes.all()) {
      Deadlines.of(inbox)
          .ifPresent(
              deadlines ->
                  watches.add(new DeadlineWatch(inbox, deadlines, bucket, usage, activity)));
    }
    for (DeadlineWatch watch : watches) {
      Gauge.builder(
              "hashdrop.inbox.late",
              () -> watch.isLate().map(late -> late ? 1.0 : 0.0).orElse(Double.NaN))
          .description("1 if the inbox has missed a deadline and no file has arrived since")
          .tag("inbox", watch.inbox.id())
          .register(meters);
    }
  }

  /** routes/expected.yaml refers to this bean and the next by name. */
  @Bean
  Boolean watchesDeadlines(@Value("${hashdrop.serving}") boolean serving) {
    return serving && !watches.isEmpty();
  }

  @Bean
  Processor checkDeadlines() {
    return exchange ->
        threads.forEach(
            watches.stream().filter(DeadlineWatch::isCheckDue).toList(),
            watch -> {
              try {
                watch.check();
              } catch (ProblemException e) {
                if (warnings.tryAcquire()) {
                  log.warn(
                      "The deadline of {} cannot be checked. The check will be retried. {}",
                      watch.inbox,
                      e.forLog());
                }
              }
            });
  }

  /** Call this for each stored name, before its upload is acknowledged. */
  public void noteFile(String name) {
    for (DeadlineWatch watch : watches) {
      if (watch.inbox.owns(name)) {
        watch.noteFile();
      }
    }
  }

  /** Asks the bucket, since another node may just have stored a file. */
  public boolean isLate(Inbox inbox) {
    for (DeadlineWatch watch : watches) {
      if (watch.inbox.equals(inbox)) {
        watch.check();
        return watch.isLate().orElse(false);
      }
    }
    return false;
  }
}
