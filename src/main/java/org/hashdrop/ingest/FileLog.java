package org.hashdrop.ingest;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** One log line and one set of metrics for each file that is stored or refused. */
@Component
public final class FileLog {
  private static final Logger log = LoggerFactory.getLogger(FileLog.class);

  private final MeterRegistry meters;

  FileLog(MeterRegistry meters) {
    this.meters = meters;
  }

  void stored(Upload upload) {
    Receipt receipt = upload.fullReceipt();
    Duration took = upload.age();
    String[] tags = {"source", upload.source(), "duplicate", String.valueOf(receipt.duplicate())};
    meters.timer("hashdrop.stored", tags).record(took);
    meters.counter("hashdrop.stored.bytes", tags).increment((double) receipt.size());
    if (receipt.inbox() != null) {
      meters.counter("hashdrop.inbox.files", "inbox", receipt.inbox()).increment();
    }
    log.info(
        "stored source={} file={} key={} size={} duplicate={} ms={}{}",
        upload.source(),
        Json.quote(receipt.name() != null ? receipt.name() : receipt.filename()),
        receipt.key(),
        receipt.size(),
        receipt.duplicate(),
        took.toMillis(),
        receipt.inbox() == null ? "" : " inbox=" + receipt.inbox());
  }

  /** Logs and counts {@code failure}, unless that was done further in. */
  public ProblemException refused(String source, @Nullable String file, Throwable failure) {
    ProblemException refusal = ProblemException.from(failure);
    if (count(refusal)) {
      log.atWarn()
          .setCause(refusal.problem() == Problem.INTERNAL ? refusal.getCause() : null)
          .log(
              "refused source={} file={} code={}: {}",
              source,
              Json.quote(file),
              refusal.problem().code(),
              refusal.forLog());
    }
    return refusal;
  }

  /** Counts an error by its code. False if it has been counted before. */
  public boolean count(ProblemException error) {
    boolean first = error.claimReport();
    if (first) {
      meters.counter("hashdrop.errors", "code", error.problem().code()).increment();
    }
    return first;
  }
}
