package org.hashdrop.resumable.chunks;

import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sizes;
import org.hashdrop.resumable.ChunkedFile;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoredObject;
import org.hashdrop.store.Workspace;
import org.hashdrop.time.UniqueTimestamps;
import org.jspecify.annotations.Nullable;

/**
 * The current attempt at a chunked file: the chunks that arrived since its last cut. A cut
 * separates two attempts. It is an object {@code cut/<timestamp>-<reason>-<detail>-<tag>}, written
 * when the file was finished ("done") or when a chunk showed that the client had started over
 * ("restart").
 */
@Internal
public final class ChunkAttempt {
  /** A pause this long between chunks is treated as the end of an abandoned attempt. */
  public static final long PAUSE_MICROS = TimeUnit.SECONDS.toMicros(5);

  private static final String IN_TIME = "in-time/";

  /** The contents of a "done" cut. */
  public record Finished(Receipt receipt, int lastNumber, String fingerprints) {
    boolean had(Chunk chunk) {
      return had(chunk.number(), chunk.fingerprint());
    }

    /**
     * True if the receipt applies to {@code chunk}: both its bytes and its declared file hash
     * match.
     */
    public boolean covers(Chunk chunk) {
      return had(chunk) && List.of(ChunkedFile.UNTAGGED, receipt.sha256()).contains(chunk.tag());
    }

    boolean had(int number, String fingerprint) {
      return fingerprints.startsWith(fingerprint, number * fingerprint.length());
    }
  }

  private final Bucket bucket;
  private final ChunkedFile file;
  private final Workspace workspace;
  private long start;
  private boolean endedInFile;
  private @Nullable String doneKey;
  private @Nullable Finished finished;

  public ChunkAttempt(Bucket bucket, ChunkedFile file) {
    this.bucket = bucket;
    this.file = file;
    this.workspace = file.workspace();
    bucket.list(workspace.key("cut/")).map(StoredObject::key).sorted().forEach(this::apply);
  }

  private void apply(String cutKey) {
    String[] fields = FileNames.baseName(cutKey).split("-", -1);
    boolean done = fields[1].equals("done");
    // Two new chunks may each conflict with an old one and write a restart. The second restart must
    // not discard the first new chunk.
    if (file.sees(fields[3]) && (done || Long.parseLong(fields[2]) >= start)) {
      start = Long.parseLong(fields[0]);
      endedInFile = done;
      doneKey = done ? cutKey : doneKey;
    }
  }

  /** The timestamp at which this attempt starts. Older chunks are ignored. */
  public long start() {
    return start;
  }

  /** The result of the last finished upload of this file, unless the sweep has removed it. */
  public Optional<Finished> finished() {
    if (finished == null && doneKey != null) {
      finished = bucket.readRecord(doneKey, Finished.class).orElse(null);
    }
    return Optional.ofNullable(finished);
  }

  /** True if the previous attempt was finished, not abandoned. */
  public boolean endedInFile() {
    return endedInFile;
  }

  /**
   * True if a chunk of this attempt matches {@code counts}. One page of keys is enough, because the
   * chunks of earlier attempts are gone unless a node crashed.
   */
  public boolean hasChunks(Predicate<Chunk> counts) {
    return bucket.page(workspace.key(Chunk.ROOT), "", Chunk.GROUP_SIZE).stream()
        .map(Chunk::parse)
        .anyMatch(chunk -> chunk.moment() >= start && file.sees(chunk.tag()) && counts.test(chunk));
  }

  /** True if the request for one of its chunks began before {@code moment}, a grant's expiry. */
  public boolean beganBefore(long moment) {
    return chunks().anyMatch(chunk -> chunk.moment() < moment)
        || bucket
            .list(workspace.key(IN_TIME))
            .anyMatch(note -> Long.parseLong(FileNames.baseName(note.key())) >= start);
  }

  /** Records that a chunk's request started before its grant expired, though it ended later. */
  public void noteBegunInTime() {
    bucket.touch(workspace.key(IN_TIME + start));
  }

  /** True if there are chunks, and all came before {@code moment}. */
  public boolean restsSince(long moment) {
    return chunks().mapToLong(Chunk::moment).max().orElse(moment) < moment;
  }

  Stream<Chunk> chunks() {
    return stored(Chunk.ROOT).filter(chunk -> chunk.moment() >= start);
  }

  public List<Chunk> group(int group) {
    return stored(Chunk.groupPrefix(group)).filter(chunk -> chunk.moment() >= start).toList();
  }

  private Stream<Chunk> stored(String prefix) {
    AtomicReference<String> previous = new AtomicReference<>("");
    return bucket
        .list(workspace.key(prefix))
        .map(object -> requireAfter(previous.getAndSet(object.key()), object))
        .map(Chunk::parse)
        .filter(chunk -> file.sees(chunk.tag()));
  }

  private static StoredObject requireAfter(String previousKey, StoredObject object) {
    if (object.key().compareTo(previousKey) <= 0) {
      throw Problem.STORE_REFUSED.because(
          "The store does not list its keys in order, so chunks cannot be joined. Use a general purpose bucket.");
    }
    return object;
  }

  /**
   * True if {@code later} shows that {@code earlier} belongs to another attempt: they have the same
   * number but different bytes. With an uploadId, the later chunk is a correction instead. A late
   * retry from the finished file does not count as an attempt.
   */
  public boolean contradicts(Chunk earlier, Chunk later) {
    return earlier.number() == later.number()
        && earlier.moment() < later.moment()
        && !earlier.hash().equals(later.hash())
        && file.uploadId().isEmpty()
        && finished().filter(done -> done.had(earlier)).isEmpty();
  }

  /**
   * Discards the attempt that {@code old} belongs to. The cut is placed at the last long pause, or
   * where the client started to resend the chunks before {@code fresh}, whichever is earlier.
   */
  public void restart(Chunk old, Chunk fresh) {
    long[] moments =
        chunks()
            .mapToLong(Chunk::moment)
            .filter(at -> at >= old.moment() && at <= fresh.moment())
            .sorted()
            .toArray();
    long cut = fresh.moment();
    for (int i = 1; i < moments.length; i++) {
      cut = moments[i] - moments[i - 1] >= PAUSE_MICROS ? moments[i] : cut;
    }
    bucket.touch(cutKey(Math.min(cut, lastBeforeRepeats(old, fresh) + 1), "restart", old.moment()));
  }

  /**
   * Deletes the chunks with this number that arrived before {@code moment}. True if there were any.
   */
  public boolean forget(int number, long moment) {
    List<String> keys =
        group(number / Chunk.GROUP_SIZE).stream()
            .filter(chunk -> chunk.number() == number && chunk.moment() < moment)
            .map(chunk -> workspace.key(chunk.name()))
            .toList();
    bucket.deleteAll(keys);
    return !keys.isEmpty();
  }

  /** Starts a new attempt, which ignores all chunks before {@code moment}. */
  public void restartAt(long moment) {
    bucket.touch(cutKey(moment, "restart", start));
  }

  /**
   * The timestamp of the old attempt's last chunk. A changed file often starts with the same
   * chunks, so the restart may be earlier than the first conflict.
   */
  private long lastBeforeRepeats(Chunk old, Chunk fresh) {
    long last = old.moment();
    int previous = -1;
    for (Iterator<Chunk> chunks = stored(Chunk.ROOT).iterator(); chunks.hasNext(); ) {
      Chunk chunk = chunks.next();
      boolean repeat = chunk.number() == previous && chunk.number() < fresh.number();
      if (!repeat && chunk.moment() < fresh.moment()) {
        last = Math.max(last, chunk.moment());
      }
      previous = chunk.number();
    }
    return last;
  }

  /**
   * Records that a group has all its chunks, and returns true if every group does. Each note
   * includes the timestamp of its oldest chunk, so that notes of earlier attempts can be ignored.
   */
  public boolean noteWholeGroup(int group, long oldest) {
    if (hasOneGroup()) {
      return true;
    }
    bucket.touch(workspace.key("whole/" + group + "-" + oldest + "-" + file.tag()));
    long whole =
        bucket
            .list(workspace.key("whole/"))
            .map(note -> FileNames.baseName(note.key()).split("-", -1))
            .filter(fields -> Long.parseLong(fields[1]) >= start && file.sees(fields[2]))
            .map(fields -> fields[0])
            .distinct()
            .count();
    return whole == Sizes.ceilDiv(file.total(), Chunk.GROUP_SIZE);
  }

  /** Ends the attempt, saves its result if it has one, and returns the keys that can be deleted. */
  Stream<String> end(@Nullable Finished result, long newestUsed) {
    long cut = endMoment(result, newestUsed);
    String key = result == null ? cutKey(cut, "restart", cut) : cutKey(cut, "done", 0);
    if (result == null) {
      bucket.touch(key);
    } else {
      bucket.putRecord(key, result);
    }
    Stream<String> chunks =
        stored(Chunk.ROOT)
            .filter(chunk -> chunk.moment() < cut)
            .map(chunk -> workspace.key(chunk.name()));
    Stream<String> olderCuts = notes("cut/").filter(other -> other.compareTo(key) < 0);
    Stream<String> groupNotes = hasOneGroup() ? Stream.empty() : notes("whole/");
    return Stream.concat(chunks, Stream.concat(groupNotes, olderCuts));
  }

  private boolean hasOneGroup() {
    return file.total() <= Chunk.GROUP_SIZE;
  }

  /**
   * The timestamp at which to end the attempt. Retries that arrived during the assembly belong to
   * this attempt, but the chunks of a following file do not.
   */
  private long endMoment(@Nullable Finished result, long newestUsed) {
    long cut = Math.max(UniqueTimestamps.nextMicros(), newestUsed + 1);
    for (Chunk later :
        chunks()
            .filter(chunk -> chunk.moment() > newestUsed)
            .sorted(Comparator.comparingLong(Chunk::moment))
            .toList()) {
      if (result != null && !result.had(later)) {
        return later.moment();
      }
      cut = Math.max(cut, later.moment() + 1);
    }
    return cut;
  }

  private Stream<String> notes(String prefix) {
    return bucket
        .list(workspace.key(prefix))
        .map(StoredObject::key)
        .filter(key -> file.sees(key.substring(key.lastIndexOf('-') + 1)));
  }

  private String cutKey(long moment, String reason, long detail) {
    return workspace.key(
        String.format(Locale.ROOT, "cut/%017d-%s-%d-%s", moment, reason, detail, file.tag()));
  }
}
