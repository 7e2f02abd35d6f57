package org.hashdrop.store;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.hashdrop.content.ProblemException;
import org.hashdrop.settings.SetupCheck.Report;
import org.hashdrop.store.ChecksumProbe.Verdict;
import org.hashdrop.store.StoreSettings.PartCheck;
import org.hashdrop.time.Ticker;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/**
 * Chooses the cheapest checksum that the store really verifies, because several stores accept a
 * checksum header and ignore it. Until this test ends, and if it fails, writes use the default.
 */
@Component
final class ChecksumTrial implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(ChecksumTrial.class);
  private static final Duration START_WAITS = Duration.ofSeconds(3);

  private final Connection connection;
  private final WriteChecks checks;
  private final Bucket bucket;
  private final Multiparts multiparts;
  private final StoreThreads threads;
  private final StoreSettings settings;
  private final boolean storesFiles;
  private volatile @Nullable Ticker waitForStore;

  ChecksumTrial(
      Connection connection,
      Bucket bucket,
      Multiparts multiparts,
      StoreThreads threads,
      StoreSettings settings,
      @Value("${hashdrop.stores-files:true}") boolean storesFiles) {
    this.connection = connection;
    this.checks = connection.writeChecks();
    this.bucket = bucket;
    this.multiparts = multiparts;
    this.threads = threads;
    this.settings = settings;
    this.storesFiles = storesFiles;
  }

  /**
   * Runs the test at startup. It continues in the background if the store is slow or unavailable.
   */
  void runAtStart(boolean storeAnswers) {
    if (!storesFiles || !checks.isChosenByTrial()) {
      return;
    }
    if (storeAnswers) {
      CompletableFuture.runAsync(this::runAndLog, threads)
          .completeOnTimeout(null, START_WAITS.toMillis(), TimeUnit.MILLISECONDS)
          .join();
    } else {
      waitForStore = new Ticker("checksum-trial", settings.timeout(), this::runIfStoreAnswers);
    }
  }

  private void runIfStoreAnswers() {
    try {
      bucket.requireAnswer();
    } catch (ProblemException stillUnavailable) {
      return;
    }
    runAndLog();
    close();
  }

  private void runAndLog() {
    try {
      // With read-only credentials the test learns nothing, and no warning is needed.
      Verdict verdict = run(log::warn);
      log.debug("Writes use {}: {}", inUse(), verdict);
    } catch (ProblemException e) {
      log.warn(
          "The store's checksums could not be tested, so writes use {}. {}", inUse(), e.forLog());
    }
  }

  /** Adds the check command's lines. A store that rejects all writes fails the other checks. */
  void report(Report report) {
    try {
      Verdict verdict = run(report::warn);
      if (verdict == Verdict.VERIFIED) {
        report.ok("store: checksums, by " + inUse());
      } else if (verdict == Verdict.UNUSABLE) {
        report.skip("store: checksums", "the store refuses the test writes");
      }
    } catch (ProblemException e) {
      report.warn("The store's checksums could not be tested. " + e.forLog());
    }
  }

  /** Switches to the cheapest verified checksum, and returns the verdict on the one then in use. */
  private Verdict run(Consumer<String> warnings) {
    Map<Set<PartCheck>, Verdict> verdicts = new HashMap<>();
    Set<PartCheck> before = checks.inUse();
    try (ChecksumProbe probe = new ChecksumProbe(connection, bucket, multiparts)) {
      for (Set<PartCheck> kinds : checks.candidates()) {
        Verdict verdict = probe.judge(kinds);
        if (verdict == Verdict.VERIFIED) {
          checks.use(kinds);
          if (settings.partCheck() != null && verdicts.get(before) == Verdict.IGNORED) {
            warnings.accept(
                "The store ignores the checksum that UPLOAD_BUCKET_PART_CHECK names, so writes use %s. Remove that setting."
                    .formatted(inUse()));
          }
          return verdict;
        }
        verdicts.put(kinds, verdict);
      }
    }
    Verdict verdict = verdicts.getOrDefault(before, Verdict.UNUSABLE);
    if (verdict == Verdict.IGNORED) {
      warnings.accept(
          "The store accepts a write whose %s is wrong, so damage in transit is detected only on download; %s."
              .formatted(
                  inUse(),
                  checks.isChosenByTrial()
                      ? "no other checksum works either"
                      : "try UPLOAD_BUCKET_PART_CHECK=md5"));
    }
    return verdict;
  }

  private String inUse() {
    return WriteChecks.describe(checks.inUse());
  }

  @Override
  public void close() {
    Ticker waiting = waitForStore;
    if (waiting != null) {
      waiting.close();
    }
  }
}
