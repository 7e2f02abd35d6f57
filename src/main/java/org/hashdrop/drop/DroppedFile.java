package org.hashdrop.drop;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.apache.camel.Exchange;
import org.hashdrop.content.HashingStream;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.names.Version;
import org.jspecify.annotations.Nullable;

/**
 * One file on its way through routes/drop.yaml, which finds it in the exchange property {@value
 * #PROPERTY}. Used by one thread.
 */
public final class DroppedFile {
  static final String PROPERTY = "drop";

  /** Two writes this close together can leave the same dates on a file. */
  private static final Duration CLOCK_TICK = Duration.ofSeconds(2);

  private final Site site;
  private final String origin;
  private final FileState state;
  private final Sightings.Sighting sighting;
  private final boolean datesAreProof;
  private String path;
  private @Nullable Sha256 digest;
  private @Nullable ProblemException refusal;
  private @Nullable IOException readFailure;
  private @Nullable Version repeated;
  private @Nullable Version unchanged;
  private boolean readingBegan;
  private boolean verified;
  private boolean heldByWriter;

  /** {@code origin} is where it was dropped. {@code path} differs if it was left in a claim. */
  DroppedFile(Site site, String path, String origin, FileState state, Sightings.Sighting sighting) {
    this.site = site;
    this.path = path;
    this.origin = origin;
    this.state = state;
    this.sighting = sighting;
    datesAreProof =
        site.settings().quiet().compareTo(CLOCK_TICK) >= 0
            || (site.folder().isLocal() && state.age().compareTo(CLOCK_TICK) >= 0);
  }

  static DroppedFile of(Exchange exchange) {
    return requireNonNull(exchange.getProperty(PROPERTY, DroppedFile.class));
  }

  /** True if the store has these bytes under this name. */
  public boolean isStored() {
    return sighting.stored() != null;
  }

  /** True if the store will never take the file. */
  public boolean isRefused() {
    return refusal != null;
  }

  /** True if the file is in its claim, and is the very one that was stored or refused. */
  public boolean isVerified() {
    return verified;
  }

  /** UPLOAD_DROP_AFTER, in lower case. */
  public String after() {
    return site.settings().after().name().toLowerCase(Locale.ROOT);
  }

  Site site() {
    return site;
  }

  String path() {
    return path;
  }

  String origin() {
    return origin;
  }

  String name() {
    return RawNames.readable(origin);
  }

  FileState state() {
    return state;
  }

  long fingerprint() {
    return Fingerprints.of(path, state);
  }

  boolean isInClaim() {
    return !path.equals(origin);
  }

  boolean isHeldByWriter() {
    return heldByWriter;
  }

  /**
   * A mailbox server deletes a file once it has been downloaded, so these bytes are the only ones.
   */
  boolean isAsSeenAfterReading(long bytesRead) throws IOException {
    Optional<FileState> now = site.folder().stat(path);
    return now.isPresent()
        ? now.get().equals(state)
        : !site.folder().isLocal() && bytesRead == state.size();
  }

  void beginReading() {
    readingBegan = true;
  }

  /** True if a server may have given its only copy to an attempt that did not store it. */
  boolean mayBeSpent() {
    return readingBegan && !isStored() && !site.folder().isLocal();
  }

  void storedAs(Sha256 stored) {
    sighting.storedAs(stored);
  }

  void repeats(Version version) {
    repeated = version;
  }

  void mayStillBe(Version version) {
    unchanged = version;
  }

  /** The version that this file may still be, which only reading it will show. */
  @Nullable Version unchanged() {
    return unchanged;
  }

  /**
   * The version that this file may already have, whose commit may not have got as far as its event.
   */
  @Nullable Version repeated() {
    return repeated;
  }

  void noteRefusal(ProblemException reason) {
    refusal = reason;
  }

  ProblemException refusal() {
    return requireNonNull(refusal);
  }

  void readFailed(IOException failure) {
    readFailure = failure;
  }

  @Nullable IOException readFailure() {
    return readFailure;
  }

  boolean isHashed() {
    return digest != null;
  }

  /** Reads the file to hash it, the first time. */
  Sha256 digest() throws IOException {
    if (digest == null) {
      digest = hash(new SourceStream(this));
    }
    return digest;
  }

  private static Sha256 hash(InputStream bytes) throws IOException {
    try (HashingStream hashed = new HashingStream(bytes)) {
      hashed.transferTo(OutputStream.nullOutputStream());
      return hashed.sha256();
    }
  }

  /**
   * Renames the file to where no writer looks, and only then checks it: a check in place could be
   * out of date by the time of the removal. What fails the check stays there, and is taken again.
   */
  void claim() throws IOException {
    Folder folder = site.folder();
    heldByWriter = folder.isOpenForWriting(path, state);
    Optional<FileState> before = folder.stat(path).filter(state::matchesAfterRename);
    if (heldByWriter || before.isEmpty()) {
      return;
    }
    moveToClaim();
    boolean trusted = before.get().equals(state) && canTrustDates();
    verified =
        (isRefused() || trusted || hash(folder.open(path)).equals(sighting.stored()))
            && folder.stat(path).filter(state::matchesAfterRename).isPresent();
  }

  /**
   * Removes the marker too, also one that a crash has left. One that is written anew meanwhile
   * belongs to the next file of this name.
   */
  private void moveToClaim() throws IOException {
    Folder folder = site.folder();
    String marker = site.selection().markerOf(origin).orElse(null);
    Optional<FileState> marked = marker == null ? Optional.empty() : folder.stat(marker);
    boolean superseded = isInClaim() && marked.isPresent() && folder.stat(origin).isPresent();
    if (!isInClaim()) {
      path = site.moves().claim(path, origin);
    }
    if (marker != null && marked.isPresent() && !superseded && marked.equals(folder.stat(marker))) {
      folder.delete(marker);
    }
  }

  /** Only a large file is spared a second reading, and without a true ctime only if it is moved. */
  private boolean canTrustDates() {
    return site.lanes().isLarge(state.size())
        && datesAreProof
        && ((site.folder().isLocal() && state.changed() != 0)
            || site.settings().after() == DropSettings.After.MOVE);
  }
}
