package org.hashdrop.backup;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.Finding;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.download.ContentReader;
import org.hashdrop.events.WaitingEvents;
import org.hashdrop.holds.FileHold;
import org.hashdrop.holds.HoldEntry;
import org.hashdrop.holds.Holds;
import org.hashdrop.holds.HoldsInForce;
import org.hashdrop.holds.KeepRules;
import org.hashdrop.names.Version;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Contents;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.store.FormerStore;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.ObjectLabel;
import org.hashdrop.store.StoreThreads;
import org.hashdrop.store.StoredObject;
import org.hashdrop.store.StreamWriter;
import org.springframework.stereotype.Component;

/**
 * Copies the embedded store into the bucket in the same order as a commit: holds, content, names,
 * events. The bucket is therefore consistent wherever the copy stops, and can be in use during it.
 */
@Internal
@Component
public final class Migration {
  /** Daily counts are not copied, since they are recomputed. */
  private static final List<String> RECORDS =
      List.of(
          "outbox/",
          "outboxes/",
          "activity/index/",
          "activity/entries/",
          "activity/noted/",
          "expected/",
          "closed-grants/",
          "folders/",
          "kept/");

  private final FormerStore former;
  private final Bucket bucket;
  private final Contents contents;
  private final ContentReader reader;
  private final StreamWriter writer;
  private final Heartbeats heartbeats;
  private final Holds holds;
  private final HoldsInForce inForce;
  private final KeepRules rules;
  private final WaitingEvents events;
  private final StoreThreads threads;

  Migration(
      FormerStore former,
      Bucket bucket,
      Contents contents,
      ContentReader reader,
      StreamWriter writer,
      Heartbeats heartbeats,
      Holds holds,
      HoldsInForce inForce,
      KeepRules rules,
      WaitingEvents events,
      StoreThreads threads) {
    this.events = events;
    this.former = former;
    this.bucket = bucket;
    this.contents = contents;
    this.reader = reader;
    this.writer = writer;
    this.heartbeats = heartbeats;
    this.holds = holds;
    this.inForce = inForce;
    this.rules = rules;
    this.threads = threads;
  }

  public void run(CopyListener listener) {
    try (FormerStore.Opened source = former.open()) {
      if (source.bucket().head(HoldsInForce.RECORD).isPresent()) {
        inForce.turnOn();
      }
      Run run = new Run(source, holds.in(source.bucket()), listener);
      threads.forAll(
          source.contents().list("", Integer.MAX_VALUE), listed -> run.copyContent(listed.key()));
      threads.forAll(source.bucket().list(Version.ROOT), run::copyVersion);
      RECORDS.forEach(prefix -> threads.forAll(source.bucket().list(prefix), run::copyRecord));
      if (inForce.isOn()) {
        events.forEachHold(holds::add);
      }
    }
  }

  private final class Run {
    private final FormerStore.Opened source;
    private final Holds sourceHolds;
    private final CopyListener listener;

    Run(FormerStore.Opened source, Holds sourceHolds, CopyListener listener) {
      this.source = source;
      this.sourceHolds = sourceHolds;
      this.listener = listener;
    }

    void copyContent(ContentKey key) {
      Content original = source.contents().find(key).orElseThrow();
      boolean collectable = sourceHolds.mayCollect(original);
      if (inForce.isOn()) {
        sourceHolds.of(key).forEach(this::copyHold);
        if (!collectable && isCollectableInBucket(key)) {
          // It may be an upload without a name, and only apply-keep may make such files expire.
          holds.add(rules.holdFor(original).endingAt(Instant.MAX));
        }
        holds.awaitCollectors(key);
      }
      Optional<Content> there = contents.find(key);
      try {
        if (there.filter(this::readsBack).isEmpty()) {
          write(original, there.map(Content::held).orElse(collectable));
        }
        listener.copied(original.size());
      } catch (IOException | ProblemException e) {
        if (!CheckedStream.isCauseOf(ProblemException.from(e))) {
          throw ProblemException.from(e);
        }
        listener.failed(
            new Finding(
                "damaged",
                key.toString(),
                null,
                "The content in the embedded store does not match its key, so it was not copied."));
      }
    }

    private boolean isCollectableInBucket(ContentKey key) {
      return contents.find(key).filter(holds::mayCollect).isPresent();
    }

    /**
     * Copies only the holds of files and events. An adoption is valid only in the store that it was
     * written in, and a deletion notice means nothing in another store.
     */
    private void copyHold(Holds.Listed listed) {
      if (listed.entry() instanceof FileHold || listed.entry() instanceof HoldEntry.EventHold) {
        holds.add(listed.entry());
        listed.file().filter(hold -> listed.ended()).ifPresent(holds::end);
      }
    }

    private void write(Content original, boolean held) throws IOException {
      ContentKey key = original.key();
      try (Heartbeats.Hold unused = heartbeats.hold(key.toString());
          InputStream bytes =
              CheckedStream.withSha256(
                  source.bucket().open(key.toString(), 0, original.size()),
                  original.size(),
                  key.sha256())) {
        writer.writeWhole(
            bytes, key.toString(), new ObjectLabel(original.contentType(), held), original.size());
      }
      if (contents.find(key).filter(this::readsBack).isEmpty()) {
        throw notKept(key.toString());
      }
      contents.clearSuspicion(key);
    }

    private boolean readsBack(Content content) {
      try (InputStream bytes = reader.open(content, 0, content.size())) {
        bytes.transferTo(OutputStream.nullOutputStream());
        return true;
      } catch (IOException | ProblemException unreadable) {
        return false;
      }
    }

    void copyVersion(StoredObject object) {
      Version.parse(object.key())
          .ifPresent(
              version -> {
                if (inForce.isOn()) {
                  hold(version);
                }
                copyRecord(object);
              });
    }

    /**
     * Copies a version's holds again, and its content if that is missing. A sweep of the bucket may
     * have removed both since they were first copied.
     */
    private void hold(Version version) {
      List<Holds.Listed> own = sourceHolds.of(version);

      own.forEach(this::copyHold);
      if (own.isEmpty()) {
        holds.add(rules.holdFor(version).endingAt(Instant.MAX));
      }
      holds.awaitCollectors(version.key());
      if (contents.find(version.key()).isEmpty()
          && source.contents().find(version.key()).isPresent()) {
        copyContent(version.key());
      }
    }

    void copyRecord(StoredObject object) {
      byte[] bytes = read(source.bucket(), object);
      if (!isInBucket(object, bytes)) {
        bucket.put(object.key(), bytes);
        // A running node may deliver an event, and remove it, before it is read back.
        if (!object.key().startsWith("outbox") && !isInBucket(object, bytes)) {
          throw notKept(object.key());
        }
      }
      listener.copied(bytes.length);
    }

    private boolean isInBucket(StoredObject object, byte[] bytes) {
      return bucket
          .head(object.key())
          .filter(there -> Arrays.equals(read(bucket, there), bytes))
          .isPresent();
    }
  }

  private static byte[] read(Bucket from, StoredObject object) {
    try (InputStream bytes = from.open(object.key(), 0, object.size())) {
      return bytes.readAllBytes();
    } catch (IOException e) {
      throw ProblemException.from(e);
    }
  }

  private static ProblemException notKept(String key) {
    return Problem.STORE_UNAVAILABLE.because(
        "The bucket does not return " + Json.quote(key) + " as it was written.");
  }
}
