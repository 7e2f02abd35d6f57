package org.hashdrop.quota;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoredObject;
import org.hashdrop.store.Workspace;
import org.hashdrop.store.Workspaces;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * The quotas of all inboxes. For an inbox without a quota, or a file outside any inbox, this class
 * sends no request to the store.
 */
@Internal
@Component
public final class Quotas {
  private static final Logger log = LoggerFactory.getLogger(Quotas.class);

  private final Map<String, InboxQuota> byInbox = new HashMap<>();
  private final Inboxes inboxes;
  private final Bucket bucket;
  private final Workspaces workspaces;

  Quotas(Inboxes inboxes, Bucket bucket, NameIndex names, Workspaces workspaces) {
    this.inboxes = inboxes;
    this.bucket = bucket;
    this.workspaces = workspaces;
    for (Inbox inbox : inboxes.all()) {
      if (inbox.quota() != null) {
        byInbox.put(inbox.id(), new InboxQuota(inbox, inbox.quota().toBytes(), bucket, names));
      }
    }
  }

  private Optional<InboxQuota> of(@Nullable String inbox) {
    return Optional.ofNullable(byInbox.get(inbox));
  }

  private Optional<InboxQuota> owning(FileName name) {
    return byInbox.isEmpty()
        ? Optional.empty()
        : inboxes.owning(name.text()).flatMap(inbox -> of(inbox.id()));
  }

  public boolean hasQuota(@Nullable String inbox) {
    return byInbox.containsKey(inbox);
  }

  /** An empty reservation, for the file that the unfinished uploads in {@code replaces} become. */
  public Optional<Reservation> reserve(@Nullable String inbox, List<Workspace> replaces) {
    return of(inbox).map(quota -> new Reservation(quota, replaces));
  }

  /** Counts a version that is stored even if it exceeds the quota. {@code write} records it. */
  public void recordExempt(Version version, Runnable write) {
    owning(version.name())
        .ifPresentOrElse(quota -> new Reservation(quota, List.of()).record(version, write), write);
  }

  /** Call this when versions of the name have been removed. */
  public void noteFreed(FileName name) {
    owning(name).ifPresent(InboxQuota::noteFreed);
  }

  /** True if a new file of this size would fit now. */
  public boolean hasRoom(@Nullable String inbox, long bytes) {
    return of(inbox).map(quota -> hasRoom(quota, Workspace.forStaging(), bytes)).orElse(true);
  }

  private static boolean hasRoom(InboxQuota quota, Workspace workspace, long bytes) {
    return quota.fits(
        () -> quota.ledger.hasRoomFor(new Claim(workspace, quota.tag, Claim.WHOLE, bytes)));
  }

  /** Throws quota-exceeded if {@link #claim} would, but claims nothing. */
  public void requireRoom(@Nullable String inbox, Workspace workspace, long bytes) {
    InboxQuota quota = byInbox.get(inbox);
    if (quota != null && !hasRoom(quota, workspace, bytes)) {
      throw quota.refusal();
    }
  }

  /** Claims room for a whole resumable upload, or throws quota-exceeded. */
  public void claim(@Nullable String inbox, Workspace workspace, long bytes) {
    claim(inbox, workspace, Claim.WHOLE, bytes);
  }

  /** Claims room for one copy of a chunk, or throws quota-exceeded. */
  public void claimChunk(
      @Nullable String inbox, Workspace workspace, int number, long moment, long bytes) {
    claim(inbox, workspace, number + "." + moment, bytes);
  }

  private void claim(@Nullable String inbox, Workspace workspace, String part, long bytes) {
    InboxQuota quota = byInbox.get(inbox);
    if (quota != null && bytes > 0) {
      Claim claim = new Claim(workspace, quota.tag, part, bytes);
      if (!quota.fits(() -> quota.ledger.tryClaim(claim))) {
        throw quota.refusal();
      }
      write(quota, claim);
    }
  }

  /** As {@link #claim}, for bytes that had a {@link Reservation} while they arrived. */
  public void claimArrived(@Nullable String inbox, Workspace workspace, long bytes) {
    of(inbox)
        .ifPresent(
            quota -> {
              Claim claim = new Claim(workspace, quota.tag, Claim.WHOLE, bytes);
              quota.ledger.claim(claim);
              write(quota, claim);
            });
  }

  private void write(InboxQuota quota, Claim claim) {
    try {
      bucket.touch(claim.key());
    } finally {
      quota.ledger.written(claim);
    }
  }

  /** Gives back the room of an upload that is finished, refused or terminated. Never fails. */
  public void unclaim(@Nullable String inbox, Workspace workspace) {
    of(inbox)
        .ifPresent(
            quota -> {
              quota.ledger.forget(workspace);
              try {
                workspaces.deleteAll(
                    bucket.list(workspace.key(Claim.START)).map(StoredObject::key));
              } catch (ProblemException e) {
                log.warn("{} The sweep will remove it.", e.forLog());
              }
              quota.noteFreed();
            });
  }
}
