package org.hashdrop.sweep;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.camel.Processor;
import org.hashdrop.content.Json;
import org.hashdrop.content.ProblemException;
import org.hashdrop.settings.SweepSettings;
import org.hashdrop.store.AbandonedUploads;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Multipart;
import org.hashdrop.store.Multiparts;
import org.hashdrop.store.Workspace;
import org.hashdrop.store.Workspaces;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.stereotype.Component;

/**
 * Removes workspaces and open multipart uploads that have been idle for UPLOAD_SWEEP_AGE. An active
 * upload keeps writing to its workspace, at least a heartbeat. Keys that do not belong to a
 * workspace are never touched.
 */
@Component
final class Sweeper {
  private static final Logger log = LoggerFactory.getLogger(Sweeper.class);

  private final Bucket bucket;
  private final Multiparts multiparts;
  private final Workspaces workspaces;
  private final AbandonedUploads abandoned;
  private final Duration age;

  Sweeper(
      Bucket bucket,
      Multiparts multiparts,
      Workspaces workspaces,
      AbandonedUploads abandoned,
      SweepSettings settings) {
    this.bucket = bucket;
    this.multiparts = multiparts;
    this.workspaces = workspaces;
    this.abandoned = abandoned;
    // Stores round their dates down to a second.
    this.age = settings.age().plusSeconds(1);
  }

  /** This bean and the next two are used by name in routes/sweep.yaml. */
  @Bean
  static Long sweepMillis(SweepSettings settings) {
    return settings.every().toMillis();
  }

  @Bean
  Processor sweepWorkspaces() {
    return exchange -> Stream.of(Workspace.Kind.values()).forEach(this::sweep);
  }

  @Bean
  Processor sweepOpenUploads() {
    return exchange ->
        multiparts
            .list("")
            .filter(open -> isOld(open.begun()))
            .map(Multiparts.Open::upload)
            .forEach(upload -> attempt(upload.key(), () -> abortIfAtRest(upload)));
  }

  private void sweep(Workspace.Kind kind) {
    AtomicReference<Workspace> last = new AtomicReference<>();
    bucket
        .list(kind.prefix())
        .filter(object -> isOld(object.modified()))
        .flatMap(object -> Workspace.owning(object.key()).stream())
        // A workspace's keys are listed together, so this yields each workspace once.
        .filter(workspace -> !workspace.equals(last.getAndSet(workspace)))
        .forEach(workspace -> attempt(workspace.prefix(), () -> removeIfAtRest(workspace)));
  }

  private void removeIfAtRest(Workspace workspace) {
    if (isAtRest(workspace)) {
      workspaces.remove(workspace);
      log.info("swept {}", workspace.prefix());
    }
  }

  private void abortIfAtRest(Multipart upload) {
    if (Workspace.owning(upload.key()).filter(this::isAtRest).isPresent()) {
      abandoned.abort(upload);
      log.info("swept the open upload of {}", Json.quote(upload.key()));
    }
  }

  /** One failed removal must not prevent the others. An outage of the store ends the sweep. */
  private void attempt(String what, Runnable removal) {
    try {
      removal.run();
    } catch (ProblemException e) {
      log.warn("{} stays until the next sweep. {}", Json.quote(what), e.forLog());
      bucket.requireAnswer();
    }
  }

  private boolean isAtRest(Workspace workspace) {
    return bucket.list(workspace.prefix()).allMatch(object -> isOld(object.modified()));
  }

  private boolean isOld(Instant time) {
    return time.isBefore(Instant.now().minus(age));
  }
}
