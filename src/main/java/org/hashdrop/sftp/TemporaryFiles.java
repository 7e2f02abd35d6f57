package org.hashdrop.sftp;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.ingest.Admission;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Upload;
import org.hashdrop.names.NameIndex;
import org.hashdrop.quota.Quotas;
import org.hashdrop.settings.SftpSettings;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Workspace;
import org.slf4j.LoggerFactory;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Component;

/**
 * Files that were written under a temporary name, and wait to be renamed. They wait in the bucket,
 * because rclone may send the rename on a different connection, which may reach a different node.
 */
@Component
@Lazy
final class TemporaryFiles {
  /** The temporary suffixes that WinSCP and rclone use. */
  private static final String USUAL_ENDINGS = "\\.filepart|\\.[0-9a-z]{8}\\.partial";

  /** A file that waits to be renamed. {@code id} identifies the workspace that has its bytes. */
  record Staged(String id, long size, String sha256, long closedMillis) {
    String dataKey() {
      return new Workspace(Workspace.Kind.STAGED, id).dataKey();
    }

    /**
     * The workspace that holds its quota reservation. The quota counts reservations in workspaces
     * of the kind CHUNKS.
     */
    Workspace claim() {
      return new Workspace(Workspace.Kind.CHUNKS, id);
    }

    FileFacts facts() {
      return FileFacts.ofFile(size, Instant.ofEpochMilli(closedMillis));
    }
  }

  private final Pattern ending;
  private final Bucket bucket;
  private final NameIndex names;
  private final Intake intake;
  private final Admission admission;
  private final Quotas quotas;

  TemporaryFiles(
      SftpSettings settings,
      Bucket bucket,
      NameIndex names,
      Intake intake,
      Admission admission,
      Quotas quotas) {
    this.bucket = bucket;
    this.names = names;
    this.intake = intake;
    this.admission = admission;
    this.quotas = quotas;
    ending =
        Pattern.compile(
            Stream.concat(
                    Stream.of(USUAL_ENDINGS), settings.tempSuffixes().stream().map(Pattern::quote))
                .collect(Collectors.joining("|", "(?<=[^/])(", ")\\z")));
  }

  boolean isTemporary(FileName name) {
    return ending.matcher(name.text()).find();
  }

  /** The most likely final name: the temporary name without its suffix. */
  String intendedName(FileName temporary) {
    return ending.matcher(temporary.text()).replaceFirst("");
  }

  private static Workspace workspaceOf(String intendedName) {
    return Workspace.derived(Workspace.Kind.STAGED, Sha256.ofText("sftp " + intendedName));
  }

  private String keyOf(FileName temporary) {
    return workspaceOf(intendedName(temporary)).key("temporary-" + Sha256.ofText(temporary.text()));
  }

  Optional<Staged> find(FileName name) {
    return isTemporary(name) ? bucket.readRecord(keyOf(name), Staged.class) : Optional.empty();
  }

  /** True if a waiting file's temporary name is {@code name} plus a temporary suffix. */
  boolean isAnyMeantFor(FileName name) {
    return !bucket.page(workspaceOf(name.text()).prefix(), "", 1).isEmpty();
  }

  /** Stages a received upload instead of committing it. */
  void stage(Upload upload) {
    Staged staged =
        new Staged(upload.id(), upload.size(), upload.sha256().hex(), System.currentTimeMillis());
    String inbox = admission.inboxOf(upload);
    try {
      intake.stage(upload);
      quotas.claimArrived(inbox, staged.claim(), staged.size());
      bucket.putRecord(keyOf(requireNonNull(upload.name())), staged);
      upload.withStagedObject(staged.dataKey(), staged.size(), upload.sha256());
    } catch (ProblemException e) {
      quotas.unclaim(inbox, staged.claim());
      throw intake.refused(upload, e);
    } finally {
      intake.discard(upload);
    }
  }

  /** Stores the file under its final name. It can be retried after a transient failure. */
  void commit(Partner partner, FileName temporary, Staged staged, FileName name) {
    String id = Sha256.ofText(staged.id() + name).hex().substring(0, 32);
    Upload upload =
        partner
            .upload(name)
            .withId(id)
            .withClaimsOf(List.of(staged.claim()))
            .withStagedObject(staged.dataKey(), staged.size(), new Sha256(staged.sha256()));
    // An earlier attempt may already have recorded the version.
    names
        .newest(name)
        .filter(version -> id.startsWith(version.tag()))
        .ifPresent(version -> upload.withVersionTime(version.modified()));
    try {
      intake.commit(upload);
    } catch (ProblemException e) {
      if (!e.problem().isTransient()) {
        leaveFailureToSweep(() -> remove(partner, temporary, staged));
      }
      throw e;
    }
    leaveFailureToSweep(() -> forget(partner, temporary, staged));
  }

  /** For a rename to another temporary name. */
  void move(Partner partner, FileName from, Staged staged, FileName to) {
    if (!from.equals(to)) {
      find(to).ifPresent(replaced -> remove(partner, to, replaced));
      bucket.putRecord(keyOf(to), staged);
      bucket.delete(keyOf(from));
    }
  }

  void remove(Partner partner, FileName temporary, Staged staged) {
    forget(partner, temporary, staged);
    bucket.delete(staged.dataKey());
  }

  private void forget(Partner partner, FileName temporary, Staged staged) {
    quotas.unclaim(partner.inbox.id(), staged.claim());
    bucket.delete(keyOf(temporary));
  }

  private static void leaveFailureToSweep(Runnable cleaning) {
    try {
      cleaning.run();
    } catch (ProblemException e) {
      LoggerFactory.getLogger(TemporaryFiles.class)
          .warn("{} The sweep will remove it.", e.forLog());
    }
  }
}
