package org.hashdrop.quota;

import static java.util.Objects.requireNonNullElseGet;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hashdrop.names.Version;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * The space that one inbox uses, as this node knows it: the last count of the bucket, plus
 * everything that this node has added since. Deletions show only in the next count, so the figure
 * can be too high, and callers recount before they refuse a file.
 */
final class Ledger {
  /** The room reserved for one file that is being uploaded. */
  static final class Entry {
    long bytes;

    /** The unfinished uploads that become this file. The file takes over their room. */
    final Set<Workspace> replaces = new HashSet<>();

    /** Set before its version is written. */
    @Nullable String versionKey;
  }

  /** A recount in progress, with the changes that this node has made since it started. */
  private static final class Count {
    final Map<String, Long> recorded = new HashMap<>();
    final Set<Claim> claimed = new HashSet<>();
  }

  final long quota;

  @GuardedBy("this")
  private long stored;

  @GuardedBy("this")
  private Map<Workspace, Claim.Sum> unfinished = new HashMap<>();

  @GuardedBy("this")
  private long unfinishedBytes;

  @GuardedBy("this")
  private final Set<Entry> arriving = new HashSet<>();

  @GuardedBy("this")
  private final List<Claim> beingWritten = new ArrayList<>();

  @GuardedBy("this")
  private @Nullable Count count;

  /** Workspaces whose claims no longer count, though a listing may still show them. */
  @GuardedBy("this")
  private final Set<Workspace> ended = new HashSet<>();

  Ledger(long quota) {
    this.quota = quota;
  }

  synchronized long used() {
    long used = stored + unfinishedBytes;
    for (Entry entry : arriving) {
      used += Math.max(0, entry.bytes - claimedBy(entry.replaces));
    }
    return used;
  }

  @GuardedBy("this")
  private long claimedBy(Set<Workspace> workspaces) {
    long bytes = 0;
    for (Workspace workspace : workspaces) {
      Claim.Sum sum = unfinished.get(workspace);
      bytes += sum == null ? 0 : sum.bytes();
    }
    return bytes;
  }

  /** A request for no extra room always succeeds, even if the inbox is now over its quota. */
  @GuardedBy("this")
  private boolean hasRoomFor(long more) {
    return more <= 0 || more <= quota - used();
  }

  /** Gives the entry room for this many bytes in all. */
  synchronized boolean tryResize(Entry entry, long bytes, Collection<Workspace> replaces) {
    // Partial tus uploads can go into several files, and only one gets their room.
    for (Workspace workspace : replaces) {
      if (arriving.stream().noneMatch(other -> other.replaces.contains(workspace))) {
        entry.replaces.add(workspace);
      }
    }
    if (!hasRoomFor(bytes - Math.max(entry.bytes, claimedBy(entry.replaces)))) {
      return false;
    }
    entry.bytes = bytes;
    arriving.add(entry);
    return true;
  }

  synchronized void release(Entry entry) {
    arriving.remove(entry);
    entry.bytes = 0;
  }

  synchronized void beginRecording(Entry entry, Version version) {
    entry.versionKey = version.objectKey();
    entry.bytes = version.size();
    arriving.add(entry);
  }

  /** Call this also after a failure, since the version may have been written. */
  synchronized void recorded(Entry entry, Version version, boolean certainly) {
    if (certainly) {
      entry.replaces.forEach(this::forget);
    }
    stored += version.size();
    if (count != null) {
      count.recorded.put(version.objectKey(), version.size());
    }
    release(entry);
  }

  /**
   * Claims the room if it is available. On success the caller writes the claim to the bucket, and
   * then calls {@link #written} even if that write fails.
   */
  synchronized boolean tryClaim(Claim claim) {
    boolean fits = hasRoomFor(claim);
    if (fits) {
      claim(claim);
    }
    return fits;
  }

  synchronized boolean hasRoomFor(Claim claim) {
    Claim.Sum sum = requireNonNullElseGet(unfinished.get(claim.workspace()), Claim.Sum::new);
    return hasRoomFor(sum.with(claim) - sum.bytes());
  }

  synchronized void claim(Claim claim) {
    unfinishedBytes += add(unfinished, claim);
    beingWritten.add(claim);
    ended.remove(claim.workspace());
  }

  private static long add(Map<Workspace, Claim.Sum> sums, Claim claim) {
    Claim.Sum sum = sums.computeIfAbsent(claim.workspace(), unused -> new Claim.Sum());
    long growth = sum.with(claim) - sum.bytes();
    sum.add(claim);
    return growth;
  }

  synchronized void written(Claim claim) {
    beingWritten.remove(claim);
    if (count != null) {
      count.claimed.add(claim);
    }
  }

  synchronized void forget(Workspace workspace) {
    ended.add(workspace);
    Claim.Sum sum = unfinished.remove(workspace);
    unfinishedBytes -= sum == null ? 0 : sum.bytes();
  }

  /**
   * Recounts the inbox while uploads continue. Claims are listed before versions, so that a file
   * that is finished between the two listings is not missed.
   */
  void recount(Supplier<Stream<Claim>> claims, Supplier<Stream<Version>> versions) {
    Count mine = new Count();
    synchronized (this) {
      count = mine;
    }
    try {
      Map<Workspace, Claim.Sum> sums = new HashMap<>();
      claims.get().filter(claim -> !isOwn(claim, mine)).forEach(claim -> add(sums, claim));
      long listed =
          versions.get().filter(version -> !isOwn(version, mine)).mapToLong(Version::size).sum();
      synchronized (this) {
        Stream.concat(mine.claimed.stream(), beingWritten.stream())
            .forEach(claim -> add(sums, claim));
        ended.retainAll(sums.keySet());
        sums.keySet().removeAll(ended);
        stored = listed + mine.recorded.values().stream().mapToLong(Long::longValue).sum();
        unfinished = sums;
        unfinishedBytes = claimedBy(sums.keySet());
      }
    } finally {
      synchronized (this) {
        count = null;
      }
    }
  }

  private synchronized boolean isOwn(Claim claim, Count running) {
    return running.claimed.contains(claim) || beingWritten.contains(claim);
  }

  /** True for a version that this node accounts for whether or not the listing shows it. */
  private synchronized boolean isOwn(Version version, Count running) {
    String key = version.objectKey();
    return running.recorded.containsKey(key)
        || arriving.stream().anyMatch(entry -> key.equals(entry.versionKey));
  }
}
