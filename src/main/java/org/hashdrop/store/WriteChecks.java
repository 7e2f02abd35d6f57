package org.hashdrop.store;

import com.google.common.collect.Sets;
import com.google.common.primitives.Ints;
import java.util.Base64;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.memory.Payload;
import org.hashdrop.store.StoreSettings.PartCheck;
import org.hashdrop.store.client.KnownPayloadScheme;
import org.hashdrop.store.client.StoreFailures;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.awscore.exception.AwsServiceException;

/**
 * The checksums sent with each write, so that the store refuses bytes that changed in transit.
 * Unless a multipart upload declares CRC-32C, each of its S3 parts can use a different kind.
 */
final class WriteChecks {
  static final String CRC32C_HEADER = "x-amz-checksum-crc32c";

  private static final Logger log = LoggerFactory.getLogger(WriteChecks.class);

  /** MD5 takes 2.7 times as long as SHA-256 on a processor with SHA instructions. */
  private static final List<PartCheck> CHEAPEST_FIRST =
      List.of(PartCheck.CRC32C, PartCheck.SHA256, PartCheck.MD5);

  private final Set<PartCheck> required = EnumSet.noneOf(PartCheck.class);
  private final boolean chosenByTrial;
  private final boolean declaresCrc;
  private volatile Set<PartCheck> inUse;

  WriteChecks(StoreSettings settings) {
    PartCheck asked = settings.partCheck();
    if (settings.isEmbedded() || (settings.endpoint().isEmpty() && asked == null)) {
      required.add(PartCheck.CRC32C);
    } else if (asked != null) {
      required.add(asked);
    }
    if (!settings.isEmbedded() && !settings.usesTls()) {
      required.add(PartCheck.SHA256);
    }
    chosenByTrial = settings.usesTls() && !settings.endpoint().isEmpty();
    declaresCrc = !settings.isEmbedded() && required.contains(PartCheck.CRC32C);
    inUse = required.isEmpty() ? Set.of(PartCheck.MD5) : required;
  }

  /**
   * True if {@link ChecksumTrial} chooses the checksum. False if the store's behaviour is known,
   * and on plain HTTP, where the payload is always signed.
   */
  boolean isChosenByTrial() {
    return chosenByTrial;
  }

  /**
   * Whether a multipart upload names its checksums when it is created and completed, as AWS asks.
   */
  boolean declaresCrc() {
    return declaresCrc;
  }

  /** The combinations of checksums that the settings allow, cheapest first. */
  List<Set<PartCheck>> candidates() {
    Stream<Set<PartCheck>> alternatives =
        chosenByTrial
            ? CHEAPEST_FIRST.stream().map(kind -> plus(required, kind))
            : Stream.of(inUse);
    return Stream.concat(Stream.of(required), alternatives)
        .filter(kinds -> !kinds.isEmpty())
        .distinct()
        .toList();
  }

  private static Set<PartCheck> plus(Set<PartCheck> kinds, PartCheck another) {
    return Sets.immutableEnumSet(Sets.union(kinds, Set.of(another)));
  }

  Set<PartCheck> inUse() {
    return inUse;
  }

  void use(Set<PartCheck> kinds) {
    inUse = kinds;
  }

  /** Tells the buffer to compute the digests that its write will need. */
  void prepare(PartBuffer buffer) {
    if (inUse.contains(PartCheck.SHA256)) {
      buffer.track("SHA-256");
    }
    if (inUse.contains(PartCheck.MD5)) {
      buffer.track("MD5");
    }
  }

  /**
   * Calls {@code write} with the payload's checksum headers. A bucket with Object Lock, which can
   * be turned on at any time, refuses a write without MD5. After such a refusal, all writes include
   * MD5.
   */
  <T extends @Nullable Object> T writeWithChecksums(
      Payload payload, Function<Map<String, String>, T> write) {
    Set<PartCheck> kinds = inUse;
    try {
      return write.apply(headers(kinds, payload));
    } catch (ProblemException e) {
      if (kinds.contains(PartCheck.MD5) || !asksForMd5(e)) {
        throw e;
      }
      log.info(
          "The store asks for Content-MD5, as it does with Object Lock, so writes now include it.");
      Set<PartCheck> withMd5 = plus(kinds, PartCheck.MD5);
      inUse = withMd5;
      return write.apply(headers(withMd5, payload));
    }
  }

  private static boolean asksForMd5(ProblemException failure) {
    return failure.problem() == Problem.STORE_REFUSED
        && failure.getCause() instanceof AwsServiceException refusal
        && StoreFailures.diagnose(refusal).cause().matches("(?is).*content-?md5.*");
  }

  static Map<String, String> headers(Set<PartCheck> kinds, Payload payload) {
    Map<String, String> headers = new HashMap<>();
    Base64.Encoder base64 = Base64.getEncoder();
    if (kinds.contains(PartCheck.SHA256)) {
      headers.put(
          KnownPayloadScheme.HASH_HEADER, HexFormat.of().formatHex(payload.digest("SHA-256")));
    }
    if (kinds.contains(PartCheck.MD5)) {
      headers.put("Content-MD5", base64.encodeToString(payload.digest("MD5")));
    }
    if (kinds.contains(PartCheck.CRC32C)) {
      headers.put(CRC32C_HEADER, base64.encodeToString(Ints.toByteArray((int) payload.crc32c())));
    }
    return headers;
  }

  static String describe(Set<PartCheck> kinds) {
    return kinds.stream()
        .map(
            kind ->
                switch (kind) {
                  case CRC32C -> "CRC-32C";
                  case SHA256 -> "signed SHA-256";
                  case MD5 -> "MD5";
                })
        .collect(Collectors.joining(" and "));
  }
}
