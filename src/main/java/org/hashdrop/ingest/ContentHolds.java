package org.hashdrop.ingest;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.ProblemException;
import org.hashdrop.events.EventDispatcher;
import org.hashdrop.holds.FileHold;
import org.hashdrop.holds.HoldEntry;
import org.hashdrop.holds.Holds;
import org.hashdrop.holds.HoldsInForce;
import org.hashdrop.holds.KeepRules;
import org.hashdrop.settings.SweepSettings;
import org.hashdrop.store.Contents;
import org.hashdrop.store.ObjectLabel;
import org.hashdrop.store.StoreThreads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * The uploader's side of the garbage collection protocol: write the holds, store the content, wait
 * for running collectors, then check that the content still exists. The requests for the holds run
 * concurrently with those of the commit, so a new file needs no extra round trip.
 */
@Component
final class ContentHolds {
  private static final Logger log = LoggerFactory.getLogger(ContentHolds.class);

  /** A safety margin, because the clock of the node that sweeps may be ahead of ours. */
  private static final Duration NEARLY_DUE = Duration.ofSeconds(2);

  private final Holds holds;
  private final HoldsInForce inForce;
  private final KeepRules rules;
  private final Contents contents;
  private final EventDispatcher events;
  private final StoreThreads threads;

  /**
   * Half of UPLOAD_SWEEP_AGE. After that age, the sweep treats a hold without a recorded name or
   * content as left over from a crash, so a slow upload must renew its hold.
   */
  private final long slowNanos;

  ContentHolds(
      Holds holds,
      HoldsInForce inForce,
      KeepRules rules,
      Contents contents,
      EventDispatcher events,
      StoreThreads threads,
      SweepSettings sweep) {
    this.holds = holds;
    this.inForce = inForce;
    this.rules = rules;
    this.contents = contents;
    this.events = events;
    this.threads = threads;
    slowNanos = sweep.age().toNanos() / 2;
  }

  boolean areInForce() {
    return inForce.turnOnIfSet();
  }

  /** Starts to write the upload's holds, if the bucket uses holds. Safe to repeat. */
  void begin(Upload upload) {
    UploadHold earlier = upload.contentHold();
    if (earlier != null && !Objects.equals(earlier.file.name(), upload.name())) {
      abandon(upload);
    }
    if (upload.contentHold() == null && areInForce()) {
      start(upload);
    }
  }

  /**
   * Like {@link #begin}, when stored content was found. Its metadata may show that another node has
   * turned garbage collection on.
   */
  void begin(Upload upload, Contents.Content found) {
    inForce.noteFound(found);
    begin(upload);
  }

  private UploadHold start(Upload upload) {
    ContentKey key = upload.key();
    FileHold file =
        rules.holdFor(
            key,
            upload.name(),
            upload.size(),
            upload.storedAt(),
            upload.versionTag(),
            FileHold.newNonce());
    List<HoldEntry.EventHold> ofEvents =
        events.receiversOfStored(upload.terms().provenance().inbox()).stream()
            .filter(receiver -> upload.isAnnounced())
            .map(receiver -> new HoldEntry.EventHold(key, upload.id(), receiver))
            .toList();
    List<HoldEntry> all = Stream.<HoldEntry>concat(Stream.of(file), ofEvents.stream()).toList();
    CompletableFuture<Void> written = new CompletableFuture<>();
    CompletableFuture<Void> safe =
        CompletableFuture.runAsync(
            () -> {
              try {
                threads.forEach(all, holds::add);
              } catch (RuntimeException | Error e) {
                written.completeExceptionally(e);
                throw e;
              }
              written.complete(null);
              holds.awaitCollectors(key);
            },
            threads);
    UploadHold hold = new UploadHold(file, ofEvents, written, safe);
    upload.heldBy(hold);
    return hold;
  }

  /**
   * The type and metadata to store with the content. A repair keeps the old object's "held" flag,
   * because files without a hold may need that content.
   */
  static ObjectLabel labelOf(Upload upload) {
    Contents.Content damaged = upload.replaced();
    return new ObjectLabel(
        upload.contentType(), damaged != null ? damaged.held() : upload.contentHold() != null);
  }

  /**
   * Waits until the holds are written. They must precede the content, because the sweep finds
   * content left by a crash through its hold.
   */
  void awaitWritten(Upload upload) {
    UploadHold hold = upload.contentHold();
    if (hold != null) {
      StoreThreads.join(hold.written);
    }
  }

  /** Waits for collectors, and notes whether one of them has deleted the content. */
  void confirm(Upload upload) {
    UploadHold hold = upload.contentHold();
    if (hold == null || hold.confirmedLength != null) {
      return;
    }
    StoreThreads.join(hold.safe);
    Optional<Contents.Content> found = contents.find(upload.key());
    hold.confirmedLength = found.map(Contents.Content::size).orElse(null);
    if (found.isEmpty()) {
      upload.foundNothingIntact(found);
    }
    FileHold replaced = hold.replaced;
    if (replaced != null) {
      inBackground(() -> holds.removeWithNote(replaced));
    }
  }

  /**
   * True if a sweep or a deletion may have ended the hold before the name was recorded, or if holds
   * were turned on during this upload. Call this after recording the name.
   */
  boolean isLost(Upload upload) {
    UploadHold hold = upload.contentHold();
    if (upload.isUnchanged() || hold == null) {
      return !upload.isUnchanged() && inForce.isOn();
    }
    // Another attempt at the same upload may have recorded this version, and someone may have
    // deleted the version since.
    return isLate(hold)
        || (upload.hasStableId() && hold.file.name() != null && !holds.stands(hold.file));
  }

  /** True if the upload may have to write its bytes again after its name is recorded. */
  boolean mayBeLost(Upload upload) {
    UploadHold hold = upload.contentHold();
    return hold != null && (isLate(hold) || upload.hasStableId());
  }

  private boolean isLate(UploadHold hold) {
    return System.nanoTime() - hold.beganNanos > slowNanos
        || Instant.now().plus(NEARLY_DUE).isAfter(hold.file.until());
  }

  /** True if a collector has deleted the content, and the upload can write it again. */
  static boolean isCollected(Upload upload) {
    UploadHold hold = upload.contentHold();
    return hold != null && hold.confirmedLength == null && upload.hasOwnBytes();
  }

  /** Keeps the hold even if the commit fails, because a name or an event may now depend on it. */
  static void keep(Upload upload) {
    Optional.ofNullable(upload.contentHold()).ifPresent(hold -> hold.used = true);
  }

  void renew(Upload upload) {
    UploadHold lost = upload.contentHold();
    UploadHold hold = start(upload);
    hold.used = true;
    hold.replaced = lost == null ? null : lost.file;
  }

  /** Call this before deleting an object that the store has truncated. */
  void beforeDeleting(ContentKey key) {
    if (inForce.isOn()) {
      contents.find(key).ifPresent(holds::protectUnheld);
    }
  }

  /**
   * Ends the upload's holds unless a name or an event may depend on them. The sweep then deletes
   * the content if nothing else needs it.
   */
  void abandon(Upload upload) {
    UploadHold hold = upload.contentHold();
    if (hold == null || hold.used) {
      return;
    }
    upload.heldBy(null);
    // Attempts at the same upload share their event holds, so one attempt must not remove them.
    List<HoldEntry.EventHold> own = upload.hasStableId() ? List.of() : hold.events;
    inBackground(
        () -> {
          hold.written.exceptionally(failure -> null).join();
          holds.end(hold.file);
          own.forEach(holds::remove);
        });
  }

  /**
   * Runs cleanup in the background, so that during an outage it does not delay the error response.
   */
  private void inBackground(Runnable tidying) {
    threads.execute(
        () -> {
          try {
            tidying.run();
          } catch (ProblemException e) {
            log.debug("An unneeded hold could not be removed. The sweep will remove it.", e);
          }
        });
  }
}
