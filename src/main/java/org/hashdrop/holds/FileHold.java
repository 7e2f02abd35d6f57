package org.hashdrop.holds;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sha256;
import org.hashdrop.names.Version;
import org.hashdrop.time.UniqueTimestamps;
import org.jspecify.annotations.Nullable;

/**
 * A hold which says that a version of a name, or an upload without a name, needs its content.
 *
 * @param tag the version's tag, or 8 hex digits of the id of an upload without a name
 * @param until the expiry time that was recorded with the file, or {@link Instant#MAX}
 * @param inbox the {@link org.hashdrop.settings.Inboxes#tag} of the inbox that owned the name, or
 *     {@link #NO_INBOX}
 * @param nonce keeps a hold's key from being used twice, so that a delayed DELETE cannot remove a
 *     new hold
 */
@Internal
public record FileHold(
    ContentKey key,
    @Nullable FileName name,
    long size,
    Instant stored,
    String tag,
    Instant until,
    String inbox,
    String nonce)
    implements HoldEntry {
  static final String NO_INBOX = "0";

  /** The nonce of a hold that a command has given to a file that was stored without one. */
  static final String GIVEN_LATER = "00000000";

  static final String NAMELESS = "upload@";
  private static final String FOREVER = "forever";
  private static final Pattern FORM =
      Pattern.compile(
          "(?:upload|names/(.+)/)@(\\d{1,17})-([0-9a-f]{8})-(\\d{1,18})-(\\d{1,11}|forever)-([0-9a-f]{8}|0)-([0-9a-f]{8})",
          Pattern.DOTALL);

  public FileHold {
    stored = stored.truncatedTo(ChronoUnit.MICROS);
  }

  public static String newNonce() {
    return HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt() | 1);
  }

  static Optional<FileHold> parse(ContentKey key, String rest) {
    Matcher parts = FORM.matcher(rest);
    if (!parts.matches()) {
      return Optional.empty();
    }
    FileName name = parts.group(1) == null ? null : FileName.unescape(parts.group(1)).orElse(null);
    return Optional.of(
            new FileHold(
                key,
                name,
                Long.parseLong(parts.group(4)),
                UniqueTimestamps.toInstant(Long.parseLong(parts.group(2))),
                parts.group(3),
                parts.group(5).equals(FOREVER)
                    ? Instant.MAX
                    : Instant.ofEpochSecond(Long.parseLong(parts.group(5))),
                parts.group(6),
                parts.group(7)))
        .filter(hold -> hold.rest().equals(rest));
  }

  /** The common key prefix of all holds of one version. */
  static String start(@Nullable FileName name, Instant stored, String tag) {
    return (name == null ? NAMELESS : "names/" + name.escaped() + "/@")
        + (stored.getEpochSecond() * 1_000_000 + stored.getNano() / 1000)
        + "-"
        + tag
        + "-";
  }

  @Override
  public String rest() {
    return start(name, stored, tag)
        + size
        + "-"
        + (until.equals(Instant.MAX) ? FOREVER : until.getEpochSecond())
        + "-"
        + inbox
        + "-"
        + nonce;
  }

  /** Empty for an upload without a name. */
  public Optional<Version> version() {
    return Optional.ofNullable(name).map(named -> new Version(named, key, size, stored, tag));
  }

  /** An id that is the same for every hold of one file, on every node. */
  public String fileId() {
    return Sha256.ofText(key + "/" + start(name, stored, tag)).hex().substring(0, 32);
  }

  public boolean isGivenLater() {
    return nonce.equals(GIVEN_LATER);
  }

  public FileHold endingAt(Instant end) {
    return new FileHold(key, name, size, stored, tag, end, inbox, nonce);
  }
}
