package org.hashdrop.drop.take;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.hashdrop.activity.Actor;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.drop.find.FoundFile;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Fingerprints;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.ingest.Admission;
import org.hashdrop.ingest.FileLog;
import org.hashdrop.ingest.IngestHeaders;
import org.hashdrop.names.Version;
import org.hashdrop.quota.Quotas;
import org.hashdrop.store.Workspace;
import org.jspecify.annotations.Nullable;

/** One attempt to ingest one file. The steps of routes/drop.yaml call it, all on one thread. */
@Internal
public final class FileAttempt {
  /** Two writes this close together can leave the same timestamps on a file. */
  private static final Duration CLOCK_TICK = Duration.ofSeconds(2);

  private static final Set<Problem> FOR_GOOD =
      Set.of(Problem.TOO_LARGE, Problem.BAD_NAME, Problem.TYPE_NOT_ALLOWED, Problem.REJECTED);

  private final FoundFile file;
  private final Folder folder;
  private final TakeRules rules;
  private final SourceRemoval removal;
  private final FileReading reading;
  private final TakeProgress progress;
  private final boolean datesAreProof;
  private String path;
  private @Nullable ProblemException refusal;
  private @Nullable Version repeated;
  private @Nullable Version unchanged;
  private boolean sent;
  private boolean verified;
  private boolean heldByWriter;

  FileAttempt(
      FoundFile file,
      Folder folder,
      TakeRules rules,
      SourceRemoval removal,
      FileReading reading,
      TakeProgress progress) {
    this.file = file;
    this.folder = folder;
    this.rules = rules;
    this.removal = removal;
    this.reading = reading;
    this.progress = progress;
    path = file.path();
    datesAreProof =
        rules.quiet().compareTo(CLOCK_TICK) >= 0
            || (folder.isLocal() && file.state().age().compareTo(CLOCK_TICK) >= 0);
  }

  public boolean isStored() {
    return file.waiting().stored() != null;
  }

  public boolean isRefused() {
    return refusal != null;
  }

  public boolean isVerified() {
    return verified;
  }

  public TakeRules rules() {
    return rules;
  }

  /** True if this attempt has stored the file. */
  boolean wasSent() {
    return sent;
  }

  boolean isHeldByWriter() {
    return heldByWriter;
  }

  String path() {
    return path;
  }

  String name() {
    return rules.prefix() + RawNames.readable(file.origin());
  }

  /**
   * Checks whether the file is already stored. This avoids a second version for a kept file that
   * was only touched, or for a claimed file that an earlier attempt stored.
   */
  public void lookUp(EarlierVersions versions) throws IOException {
    boolean inClaim = !file.path().equals(file.origin());
    if (isStored() || !(rules.keeps() || inClaim)) {
      return;
    }
    FileState state = file.state();
    List<Version> candidates = versions.candidates(new FileName(name()), state, inClaim);
    if (!candidates.isEmpty() && rules.keeps() && removal.kept().isRecorded(fingerprint())) {
      file.waiting().storedAs(candidates.get(0).key().sha256());
      return;
    }
    // A server may allow only one download of a file, so a remote file is compared as it is stored.
    boolean readsOnce = !folder.isLocal() && !inClaim;
    for (Version version : candidates) {
      if (readsOnce
          || (version.size() == state.size() && version.key().sha256().equals(reading.digest()))) {
        if (readsOnce && EarlierVersions.isOlder(version, state)) {
          unchanged = version;
        } else if (EarlierVersions.isOlder(version, state) && versions.isIntact(version)) {
          file.waiting().storedAs(reading.digest());
        } else {
          repeated = version;
        }
        return;
      }
    }
  }

  /**
   * Opens the file as the message's body. A large local file is hashed first, so that a duplicate
   * is not uploaded and nothing needs to be staged.
   */
  public void open(Message message, Admission admission, Quotas quotas) throws IOException {
    long size = file.state().size();
    message.setHeader(IngestHeaders.NAME, new FileName(name()).text());
    message.setHeader(IngestHeaders.SOURCE, folder.source());
    message.setHeader(IngestHeaders.TERMS, rules.terms());
    message.setHeader(Exchange.FILE_LENGTH, size);
    message.setHeader(
        Exchange.FILE_LAST_MODIFIED, TimeUnit.NANOSECONDS.toMillis(file.state().modified()));
    admission.requireFits(rules.terms(), size);
    String inbox = rules.terms().provenance().inbox();
    if (file.waiting().hasFailed() && repeated == null && unchanged == null) {
      // The first attempt has already reported an exceeded quota, so a retry checks it silently.
      quotas.requireRoom(inbox, Workspace.forStaging(), size);
    }
    message.setHeader(IngestHeaders.REPEATS, repeated);
    message.setHeader(IngestHeaders.UNLESS, unchanged);
    // A file that does not fit in the quota is not worth hashing.
    if (reading.isHashed()
        || (folder.isLocal() && size > rules.partSize() && quotas.hasRoom(inbox, size))) {
      message.setHeader(IngestHeaders.SHA256, reading.digest().hex());
    }
    message.setBody(reading.open(progress.sent()));
  }

  public void noteStored(Receipt receipt) {
    file.waiting().storedAs(new Sha256(receipt.sha256()));
    sent = true;
    if (unchanged == null
        || !receipt.duplicate()
        || !unchanged.key().toString().equals(receipt.key())) {
      progress.stored().accept(receipt);
    }
  }

  /** Records a permanent refusal. Rethrows {@code failure} if a retry might succeed. */
  public void noteRefusal(ProblemException failure, FileLog files) {
    if (!FOR_GOOD.contains(failure.problem()) && !reading.contradictsMarker()) {
      throw failure;
    }
    refusal = files.refusedName(folder.source(), Actor.SERVICE, name(), failure);
  }

  public void rememberKept() {
    if (reading.contradictsMarker()) {
      removal.kept().passOverWhile(fingerprint(), reading.markerStates());
    } else if (isRefused()) {
      removal.kept().passOver(fingerprint());
    } else {
      removal.kept().record(fingerprint());
    }
  }

  private long fingerprint() {
    return Fingerprints.of(file.path(), file.state());
  }

  /**
   * Moves the file into .hashdrop/, and only then verifies that it is unchanged. A check before the
   * move could be out of date by the time of the removal. A file that has changed stays in
   * .hashdrop/, and is picked up again from there.
   */
  public void claimAndVerify() throws IOException {
    FileState state = file.state();
    heldByWriter = folder.isOpenForWriting(path, state);
    Optional<FileState> before = folder.stat(path).filter(state::matchesAfterRename);
    if (heldByWriter || before.isEmpty()) {
      return;
    }
    if (reading.contradictsMarker()) {
      verified = true;
      return;
    }
    path = removal.claim(file);
    boolean trusted = before.get().equals(state) && canTrustDates();
    verified =
        (isRefused()
                || trusted
                || FileReading.hash(folder.open(path)).equals(file.waiting().stored()))
            && folder.stat(path).filter(state::matchesAfterRename).isPresent();
  }

  /**
   * True if timestamps can show that the file is unchanged, so it need not be read again. This
   * applies only to large files. A file that will be deleted also needs a reliable, local ctime.
   */
  private boolean canTrustDates() {
    return file.state().size() > rules.partSize()
        && datesAreProof
        && ((folder.isLocal() && file.state().changed() != 0) || !rules.deletes());
  }

  public void moveToFailed() throws IOException {
    if (reading.contradictsMarker()) {
      removal.toFailedWithMarkers(file, requireNonNull(refusal), reading.checksums());
    } else {
      removal.toFailed(path, file, requireNonNull(refusal));
    }
  }

  public void moveToDone() throws IOException {
    removal.toDone(path, file);
  }

  public void delete() throws IOException {
    removal.lateWrites().deleteLater(path, file.origin(), file.state());
  }
}
