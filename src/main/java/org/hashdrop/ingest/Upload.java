package org.hashdrop.ingest;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.apache.camel.Exchange;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.download.ContentReader;
import org.hashdrop.events.Event;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.names.NameClaims;
import org.hashdrop.names.Version;
import org.hashdrop.quota.Reservation;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.Contents;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.Received;
import org.hashdrop.store.Workspace;
import org.hashdrop.time.UniqueTimestamps;
import org.jspecify.annotations.Nullable;

/**
 * One file on its way through the ingest routes, which find it in the exchange property {@value
 * #PROPERTY}. Its sender describes it with the {@code with} methods; the steps fill in the rest.
 * Used by one thread at a time.
 */
public final class Upload {
  public static final String PROPERTY = "upload";

  private final String source;
  private final Workspace workspace = Workspace.forStaging();
  private String id = workspace.id();
  private @Nullable String filename;
  private final TypeLabel label = new TypeLabel();
  private UploadTerms terms = UploadTerms.NONE;
  private @Nullable FileName name;
  private @Nullable FileName otherName;
  private @Nullable Instant versionTime;
  private @Nullable Instant modified;
  private long length = Sizes.UNKNOWN;
  private long sizeBound = Sizes.UNKNOWN;
  private @Nullable Sha256 expected;
  private boolean repair;
  private boolean fragment;
  private boolean temporaryName;
  private boolean move;
  private boolean unannounced;
  private boolean mustRead;
  private @Nullable EarlierVersion earlier;

  private final long startNanos = System.nanoTime();
  private Heartbeats.@Nullable Hold hold;
  private @Nullable ReceivedBytes received;
  private boolean keepStaged;
  private @Nullable Sha256 sha256;
  private long size;
  private Contents.@Nullable Content existing;
  private Contents.@Nullable Content replaced;
  private @Nullable UploadHold contentHold;
  private @Nullable Reservation room;
  private NameClaims.@Nullable Claim nameClaim;
  private List<Workspace> claims = List.of();
  private @Nullable Instant committedAt;
  private boolean mustStage;
  private boolean checked;
  private @Nullable Event event;
  private @Nullable Upload whole;
  private boolean reported;

  /**
   * {@code source} says how the file arrives, such as "http" or "drop", for logs, metrics and
   * events.
   */
  public Upload(String source) {
    this.source = source;
  }

  public static Upload of(Exchange exchange) {
    return requireNonNull(
        exchange.getProperty(PROPERTY, Upload.class), "no upload in this exchange");
  }

  /**
   * Sets an id of 32 hex digits that is the same for every retry, so that a repeated commit
   * produces only one event and one version.
   */
  public Upload withId(String stableId) {
    id = stableId;
    return this;
  }

  public Upload withFilename(@Nullable String baseName) {
    filename = baseName == null || baseName.isEmpty() ? null : FileNames.normalize(baseName);
    return this;
  }

  public Upload withType(@Nullable String declared) {
    label.declare(declared);
    return this;
  }

  public Upload withTerms(UploadTerms ofSender) {
    terms = ofSender;
    return this;
  }

  /** Records the file under this name, whose last segment becomes its filename. */
  public Upload withName(FileName recordedName) {
    name = recordedName;
    return withFilename(recordedName.lastSegment());
  }

  /** Sets the timestamp of the name's version. The default is the time when it is recorded. */
  public Upload withVersionTime(Instant time) {
    versionTime = time;
    return this;
  }

  /** The file's modification time at its source. */
  Upload withModified(Instant ownDate) {
    modified = ownDate;
    return this;
  }

  /** The exact length, or {@link Sizes#UNKNOWN}. A stream of another length is refused. */
  public Upload withLength(long bytes) {
    length = bytes;
    return withSizeBound(bytes);
  }

  /**
   * An upper bound on the file's length, such as the length of its form. It is only used to choose
   * the S3 part size.
   */
  public Upload withSizeBound(long bytes) {
    sizeBound = bytes;
    return this;
  }

  /**
   * The digest that the bytes must have. If content with this digest and the declared length is
   * already stored, the body is not read.
   */
  public Upload withDigest(@Nullable Sha256 digest) {
    expected = digest;
    return this;
  }

  /** Reads and verifies the body even if content with the declared digest is already stored. */
  public Upload withEveryByteRead() {
    mustRead = true;
    return this;
  }

  /** If the upload has the same content as this version, no new version is recorded. */
  Upload withEarlierVersion(Version version, boolean announced) {
    earlier = new EarlierVersion(version, announced);
    return this;
  }

  /** Whether to write the content even if its key is stored. */
  public Upload withRepair(boolean always) {
    repair = always;
    return this;
  }

  /** Whether this is only a fragment of a file, such as a chunk, so that its type means nothing. */
  public Upload withFragment(boolean piece) {
    fragment = piece;
    return this;
  }

  /** Says that the name will change before the commit, so only the size is checked on arrival. */
  @Internal
  public Upload withTemporaryName() {
    temporaryName = true;
    return this;
  }

  /**
   * Says that this upload renames a stored file, whose old name the caller will remove. It needs no
   * room in the quota, and its sender may know that its content is stored.
   */
  @Internal
  public Upload withMove() {
    move = true;
    return this;
  }

  /** Records the activity entry, but sends no event to any receiver. */
  @Internal
  public Upload withoutAnnouncement() {
    unannounced = true;
    return this;
  }

  /** For a fragment, sets the whole file, so that a refusal is reported under that file's name. */
  @Internal
  public Upload withWhole(Upload file) {
    whole = file;
    return this;
  }

  /** The unfinished uploads that become this file. The file takes over their room in the quota. */
  @Internal
  public Upload withClaimsOf(List<Workspace> unfinished) {
    claims = unfinished;
    return this;
  }

  /** For bytes that are already an object, which stays in place if the commit fails. */
  public Upload withStagedObject(String stagedKey, long bytes, Sha256 digest) {
    received(new Received.Written(stagedKey));
    keepStaged = true;
    hashed(digest, bytes);
    return this;
  }

  public String id() {
    return id;
  }

  public String source() {
    return source;
  }

  public @Nullable String filename() {
    return terms.naming().filename(filename);
  }

  public long sizeBound() {
    return sizeBound;
  }

  /** The type that is or will be stored. */
  public String contentType() {
    if (existing != null) {
      return existing.contentType();
    }
    return replaced != null
        ? ContentTypes.choose(replaced.contentType(), FileNames.extension(filename()))
        : ownType();
  }

  TypeLabel label() {
    return label;
  }

  String ownType() {
    return label.of(filename());
  }

  public Sha256 sha256() {
    return requireNonNull(sha256, "not hashed yet");
  }

  public long size() {
    return size;
  }

  public ContentKey key() {
    return ContentKey.of(sha256(), filename());
  }

  /**
   * The key to which an S3 multipart upload is written: under tmp/, or the content key of the
   * declared digest.
   */
  public String firstKey() {
    if (received instanceof ReceivedBytes.Written written) {
      return written.key;
    }
    // A repair is staged. Otherwise, if the response to CompleteMultipartUpload were lost, the
    // damaged object could be mistaken for its result.
    return expected == null || mustStage
        ? workspace.dataKey()
        : ContentKey.of(expected, filename()).toString();
  }

  public boolean isDuplicate() {
    return existing != null;
  }

  /** True if the bytes are in memory, in {@link #buffer()}. */
  public boolean isHeld() {
    return received instanceof ReceivedBytes.InMemory;
  }

  /** True if the bytes are an object under tmp/, at {@link #firstKey()}. */
  public boolean isStaged() {
    return received instanceof ReceivedBytes.Staged;
  }

  /** True if there is a staged object that no retry will need. */
  public boolean isStagedToDelete() {
    return isStaged() && !keepStaged;
  }

  public PartBuffer buffer() {
    return ((ReceivedBytes.InMemory) requireNonNull(received)).buffer;
  }

  /** The receipt for the sender. */
  public Receipt receipt() {
    return Receipts.forSender(this);
  }

  /**
   * The upload's event, or empty if nothing has changed. Call this after the content and the name
   * are in the store.
   */
  Optional<Event> event() {
    if (event == null && !isUnchanged()) {
      event = Event.stored(id, source, Receipts.forOperator(this, modified));
    }
    return Optional.ofNullable(event);
  }

  /**
   * The name to record. Until the bytes are hashed, zeros stand in for the hash in a name that is
   * derived from it.
   */
  public @Nullable FileName name() {
    return otherName != null ? otherName : askedName();
  }

  /** Records the file under a different name than the sender asked for. Its filename is kept. */
  void renameTo(FileName wholeName) {
    otherName = wholeName;
  }

  private @Nullable FileName askedName() {
    return terms
        .naming()
        .of(name, requireNonNullElse(filename, sha256 == null ? "0".repeat(64) : sha256.hex()));
  }

  Optional<Version> version() {
    return Optional.ofNullable(name())
        .map(recorded -> new Version(recorded, key(), size, storedAt(), versionTag()));
  }

  /** The version's timestamp. The first call fixes it, since a hold and its version must agree. */
  Instant storedAt() {
    if (committedAt == null) {
      committedAt = UniqueTimestamps.toInstant(UniqueTimestamps.nextMicros());
    }
    return requireNonNullElse(versionTime, committedAt);
  }

  String versionTag() {
    return id.substring(0, 8);
  }

  UploadTerms terms() {
    return terms;
  }

  long length() {
    return length;
  }

  @Nullable Sha256 expected() {
    return expected;
  }

  boolean isRepair() {
    return repair;
  }

  boolean isFragment() {
    return fragment;
  }

  @Internal
  public boolean hasTemporaryName() {
    return temporaryName;
  }

  boolean isAnnounced() {
    return !unannounced;
  }

  boolean isMove() {
    return move;
  }

  /** The whole file if this is a fragment of a known file, and otherwise this upload. */
  Upload whole() {
    return requireNonNullElse(whole, this);
  }

  /** False while a fragment is arriving, or a file that will be named after its hash. */
  boolean isNameKnown() {
    return sha256 != null || (!fragment && filename() != null);
  }

  /** True if every attempt at this file has the same id. */
  boolean hasStableId() {
    return !id.equals(workspace.id());
  }

  /** True if an earlier attempt may already have recorded this version. */
  boolean mayRepeatVersion() {
    return hasStableId() || earlier != null;
  }

  /** True if the upload has the same content as the earlier version that it may repeat. */
  boolean matchesEarlierVersion() {
    return earlier != null && earlier.has(sha256());
  }

  List<Workspace> claims() {
    return claims;
  }

  @Nullable Reservation room() {
    return room;
  }

  void reserved(Reservation inInbox) {
    room = inInbox;
  }

  void claimed(NameClaims.Claim ofName) {
    nameClaim = ofName;
  }

  /** True for the first caller only, so that a file is reported as stored or refused once. */
  boolean claimReport() {
    boolean first = !reported;
    reported = true;
    return first;
  }

  /** The damaged content that it replaces, if any. */
  Contents.@Nullable Content replaced() {
    return replaced;
  }

  /** True while the upload still has its bytes, and so can write its content again. */
  boolean hasOwnBytes() {
    return (isHeld() || isStaged()) && !requireNonNull(received).isReleased();
  }

  boolean mustBeRead() {
    // A client may send the digest alone, to give stored content a name.
    return repair
        || (terms.hidesDuplicates() && !move)
        || (length != 0 && (mustRead || length == Sizes.UNKNOWN));
  }

  /** True once the bytes have gone straight to their content key. */
  boolean isInPlace() {
    return received instanceof ReceivedBytes.InPlace;
  }

  /**
   * Opens the first {@code count} bytes. If they are the whole file and are read from the bucket,
   * they are verified against the hash.
   */
  InputStream open(ContentReader reader, long count) {
    InputStream bytes =
        requireNonNull(received, "the upload's bytes have been released").open(reader, count);
    return count < size || !(received instanceof ReceivedBytes.Written)
        ? bytes
        : CheckedStream.withSha256(bytes, count, sha256());
  }

  /** True if the upload only repeats its name's newest version, whose event is already queued. */
  boolean isUnchanged() {
    return earlier != null && earlier.announced() && isDuplicate() && earlier.has(sha256());
  }

  /**
   * True if the first bytes may still affect the type. That includes a fragment, which can turn out
   * to be a whole file.
   */
  boolean needsFirstBytes() {
    return !label.hasSeenBytes()
        && (fragment
            || TypeLabel.lacksCharset(terms.hidesDuplicates() ? ownType() : contentType()));
  }

  void sawFirstBytes(byte[] first) {
    label.see(first);
  }

  /** Keeps the bytes from going straight to their content key. */
  void stageFirst() {
    mustStage = true;
  }

  boolean hasPassedGate() {
    return checked;
  }

  void passedGate() {
    checked = true;
  }

  Contents.@Nullable Content existing() {
    return existing;
  }

  Duration age() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  void holding(Heartbeats.Hold heartbeat) {
    hold = heartbeat;
  }

  void hashed(Sha256 digest, long bytes) {
    sha256 = digest;
    size = bytes;
    if (earlier != null && !earlier.announced() && earlier.has(digest)) {
      withId(earlier.uploadId()).withVersionTime(earlier.version().modified());
    }
  }

  void received(Received bytes) {
    releaseBytes();
    received = ReceivedBytes.of(bytes);
  }

  /** Notes that content with the declared digest is stored, so the body need not be read. */
  void foundByDigest(Contents.Content content) {
    received = new ReceivedBytes.AlreadyStored(content);
    foundIntact(content);
  }

  void foundIntact(Contents.Content content) {
    existing = content;
    hashed(content.key().sha256(), content.size());
  }

  /** A repair keeps the stored type, so that nobody can relabel what someone else stored. */
  void foundNothingIntact(Optional<Contents.Content> damaged) {
    existing = null;
    replaced = damaged.orElse(null);
  }

  @Nullable UploadHold contentHold() {
    return contentHold;
  }

  /** Sets the upload's holds. Passing null also resets the upload's timestamp. */
  void heldBy(@Nullable UploadHold holds) {
    contentHold = holds;
    committedAt = holds == null ? null : committedAt;
  }

  void committed() {
    keepStaged = false;
  }

  void releaseBytes() {
    if (received != null) {
      received.release();
    }
  }

  /** Frees what this process holds for the upload. Safe to repeat. */
  void release() {
    releaseBytes();
    received = null;
    if (hold != null) {
      hold.close();
    }
    if (room != null) {
      room.close();
    }
    if (nameClaim != null) {
      nameClaim.close();
      nameClaim = null;
    }
  }
}
