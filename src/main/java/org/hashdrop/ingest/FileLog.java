package org.hashdrop.ingest;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import org.hashdrop.activity.Activity;
import org.hashdrop.activity.Actor;
import org.hashdrop.activity.Occurrence;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.events.Event;
import org.hashdrop.store.Workspace;
import org.hashdrop.trail.Action;
import org.hashdrop.trail.Entry;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * One log line, one set of metrics and one activity entry for each file that is stored or refused.
 */
@Component
public final class FileLog {
  private static final Logger log = LoggerFactory.getLogger(FileLog.class);

  private final MeterRegistry meters;
  private final Activity activity;

  FileLog(MeterRegistry meters, Activity activity) {
    this.meters = meters;
    this.activity = activity;
  }

  private static Occurrence describe(Action action, Upload upload) {
    Occurrence file =
        new Occurrence(action, upload.terms().actor())
            .id(upload.id())
            .source(upload.source())
            .inbox(upload.terms().provenance().inbox())
            .filename(upload.filename());
    try {
      FileName name = upload.isNameKnown() ? upload.name() : null;
      return file.name(name == null ? null : name.text());
    } catch (ProblemException badName) {
      return file;
    }
  }

  /**
   * Records the activity entry. The returned Runnable waits until the entry is in the trail, if the
   * trail is on.
   */
  Runnable record(Upload upload, Event event) {
    return activity.recordStored(
        describe(Action.STORED, upload).key(event.subject()).size(upload.size()).event(event.id()),
        event);
  }

  void stored(Upload upload) {
    upload.claimReport();
    Entry entry = activity.entryOf(describe(Action.STORED, upload));
    Duration took = upload.age();
    String[] tags = {"source", upload.source(), "duplicate", String.valueOf(upload.isDuplicate())};
    meters.timer("hashdrop.stored", tags).record(took);
    meters.counter("hashdrop.stored.bytes", tags).increment((double) upload.size());
    String inbox = upload.terms().provenance().inbox();
    if (inbox != null) {
      meters.counter("hashdrop.inbox.files", "inbox", inbox).increment();
    }
    log.info(
        "stored source={} file={} key={} size={} duplicate={} ms={}{}",
        upload.source(),
        Json.quote(entry.file()),
        upload.key(),
        upload.size(),
        upload.isDuplicate(),
        took.toMillis(),
        Activity.whose(entry));
  }

  /** Logs and counts {@code failure}, unless an inner layer has already done so. */
  public ProblemException refused(String source, @Nullable String file, Throwable failure) {
    return refused(
        new Occurrence(Action.REFUSED, Actor.SERVICE).source(source).filename(file), failure);
  }

  ProblemException refused(Upload upload, Throwable failure) {
    ProblemException refusal = ProblemException.from(failure);
    upload.claimReport();
    if (count(refusal)) {
      // A file in a drop folder that changes or cannot be read stays there and is picked up later.
      boolean staysInFolder =
          upload.terms().provenance().origin() != null
              && refusal.problem() == Problem.INCOMPLETE_BODY;
      report(describeRefusal(upload.whole()), refusal, !staysInFolder);
    }
    return refusal;
  }

  /**
   * Reports a file that is refused because its whole request failed. The error is counted once for
   * all files of the request.
   */
  void refusedWithRequest(Upload upload, ProblemException refusal) {
    if (upload.claimReport()) {
      boolean ofOtherFile = !count(refusal);
      report(
          describeRefusal(upload),
          ofOtherFile
              ? refusal.restated(
                  refusal.problem(),
                  "The whole form that contained this file was refused. " + refusal.detail())
              : refusal,
          true);
    }
  }

  private static Occurrence describeRefusal(Upload upload) {
    Occurrence file = describe(Action.REFUSED, upload);
    if (upload.hasStableId()) {
      // A retry may be stored under the stable id, and two events must not share an id.
      file.id(Workspace.newId());
    }
    return upload.length() == Sizes.UNKNOWN ? file : file.size(upload.length());
  }

  /** For a file that never became an {@link Upload}, perhaps because its name is not valid. */
  @Internal
  public ProblemException refusedName(
      String source, Actor sender, @Nullable String name, Throwable failure) {

    return refused(new Occurrence(Action.REFUSED, sender).source(source).name(name), failure);
  }

  private ProblemException refused(Occurrence file, Throwable failure) {
    ProblemException refusal = ProblemException.from(failure);
    if (count(refusal)) {
      report(file, refusal, true);
    }
    return refusal;
  }

  private void report(Occurrence file, ProblemException refusal, boolean isFinal) {
    Entry entry = activity.entryOf(file.because(refusal));
    logRefusal(entry, entry.file(), refusal);
    if (isFinal) {
      activity.record(file);
    }
  }

  @Internal
  public void logRefusal(Entry entry, @Nullable String file, ProblemException refusal) {
    log.atWarn()
        .setCause(refusal.problem() == Problem.INTERNAL ? refusal.getCause() : null)
        .log(
            "refused source={} file={}{} code={}: {}",
            entry.source(),
            Json.quote(file),
            Activity.whose(entry),
            refusal.problem().code(),
            refusal.forLog());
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
