package org.hashdrop.http.body;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.jspecify.annotations.Nullable;

/** The checksums in the headers of a request or of a form's part, and in a request's trailers. */
@Internal
public final class DeclaredChecksums {
  /** Headers with a list such as {@code sha-256=…, md5=…}. Unknown algorithms are ignored. */
  private static final List<String> LISTS =
      List.of(
          "Repr-Digest",
          "Content-Digest",
          "Digest",
          "x-goog-hash",
          "OC-Checksum",
          "Upload-Checksum");

  private static final Map<String, ChecksumAlgorithm> SINGLES =
      Map.of(
          "Content-MD5", ChecksumAlgorithm.MD5,
          "x-amz-content-sha256", ChecksumAlgorithm.SHA_256,
          "x-amz-checksum-crc32", ChecksumAlgorithm.CRC_32,
          "x-amz-checksum-crc32c", ChecksumAlgorithm.CRC_32C,
          "x-amz-checksum-sha1", ChecksumAlgorithm.SHA_1,
          "x-amz-checksum-sha256", ChecksumAlgorithm.SHA_256,
          "X-Checksum-Md5", ChecksumAlgorithm.MD5,
          "X-Checksum-Sha1", ChecksumAlgorithm.SHA_1,
          "X-Checksum-Sha256", ChecksumAlgorithm.SHA_256);

  private static final Pattern MEMBER = Pattern.compile("\\s*([\\w-]+)\\s*[=: ]([^;]*).*");
  private static final Pattern ANNOUNCED = Pattern.compile("(?i).*(md5|digest).*");

  /** A trailer's algorithm is not known until the body has been read. */
  private static final Set<ChecksumAlgorithm> FOR_TRAILERS =
      Set.of(ChecksumAlgorithm.MD5, ChecksumAlgorithm.SHA_256, ChecksumAlgorithm.SHA_512);

  /** Gives a header's value by its name in any case, or null. */
  public interface Headers {
    @Nullable String get(String name);
  }

  private record Claim(String header, ChecksumAlgorithm algorithm, String hex) {}

  private final List<Claim> claims;
  private final @Nullable Headers trailers;

  private DeclaredChecksums(List<Claim> claims, @Nullable Headers trailers) {
    this.claims = claims;
    this.trailers = trailers;
  }

  public static DeclaredChecksums of(Headers headers) {
    return new DeclaredChecksums(parse(headers), null);
  }

  public static DeclaredChecksums of(Headers headers, Headers trailers) {
    boolean announced = ANNOUNCED.matcher(requireNonNullElse(headers.get("Trailer"), "")).matches();
    return new DeclaredChecksums(parse(headers), announced ? trailers : null);
  }

  private static List<Claim> parse(Headers headers) {
    List<Claim> claims = new ArrayList<>();
    SINGLES.forEach(
        (header, algorithm) -> {
          String value = requireNonNullElse(headers.get(header), "");
          if (!value.isBlank() && !value.equals("UNSIGNED-PAYLOAD")) {
            claims.add(claim(header, algorithm, value).orElseThrow(() -> unreadable(header)));
          }
        });
    for (String header : LISTS) {
      claims.addAll(parseList(header, requireNonNullElse(headers.get(header), "")));
    }
    return claims;
  }

  /** One member that can be read is enough, as RFC 9530 lets a recipient choose among them. */
  private static List<Claim> parseList(String header, String list) {
    List<Optional<Claim>> known = new ArrayList<>();
    for (String text : list.split(",", -1)) {
      Matcher member = MEMBER.matcher(text);
      if (member.matches()) {
        ChecksumAlgorithm.named(member.group(1))
            .ifPresent(algorithm -> known.add(claim(header, algorithm, member.group(2))));
      }
    }
    List<Claim> readable = known.stream().flatMap(Optional::stream).toList();
    if (readable.isEmpty() && !known.isEmpty()) {
      throw unreadable(header);
    }
    return readable;
  }

  private static Optional<Claim> claim(String header, ChecksumAlgorithm algorithm, String value) {
    return algorithm
        .decode(value)
        .map(bytes -> new Claim(header, algorithm, HexFormat.of().formatHex(bytes)));
  }

  private static ProblemException unreadable(String header) {
    return Problem.BAD_PARAMETER.because(
        header + " must hold a checksum of the right length, in base64 or hex.");
  }

  /** Returns a copy without the checksums that equal {@code checkedAnyway}. */
  public DeclaredChecksums beyond(@Nullable Sha256 checkedAnyway) {
    String known = checkedAnyway == null ? "" : checkedAnyway.hex();
    return new DeclaredChecksums(
        claims.stream()
            .filter(
                claim ->
                    claim.algorithm() != ChecksumAlgorithm.SHA_256 || !claim.hex().equals(known))
            .toList(),
        trailers);
  }

  public boolean isEmpty() {
    return claims.isEmpty() && trailers == null;
  }

  /** The headers that declare the checksums, for a message. */
  public String headers() {
    return claims.isEmpty()
        ? "its trailer"
        : claims.stream().map(Claim::header).distinct().collect(Collectors.joining(" or "));
  }

  public Tally begin() {
    return new Tally();
  }

  /** Wraps {@code source} so that it throws at its end unless it matches every checksum. */
  public InputStream verifying(InputStream source) {
    Tally tally = begin();
    return isEmpty() ? source : tally.watching(source, () -> requireEachMatches(List.of(tally)));
  }

  /** Fails unless each checksum is that of one of the candidates, which have been read whole. */
  public void requireEachMatches(List<Tally> candidates) {
    firstMismatch(candidates)
        .ifPresent(
            claim -> {
              throw Problem.DIGEST_MISMATCH.because(
                  claim.header()
                      + (candidates.size() == 1
                          ? " does not match the bytes that arrived."
                          : " matches neither the file nor the whole body.")
                      + " Nothing was stored; send it again.");
            });
  }

  private Optional<Claim> firstMismatch(List<Tally> candidates) {
    Stream<Claim> late =
        trailers == null
            ? Stream.empty()
            : parse(trailers).stream().filter(claim -> FOR_TRAILERS.contains(claim.algorithm()));
    return Stream.concat(claims.stream(), late)
        .filter(
            claim ->
                candidates.stream()
                    .noneMatch(tally -> tally.hex(claim.algorithm()).equals(claim.hex())))
        .findFirst();
  }

  /** The declared kinds of checksum, computed over one run of bytes. */
  public final class Tally implements CheckedStream.Check {
    private final Map<ChecksumAlgorithm, ChecksumAlgorithm.Running> running =
        new EnumMap<>(ChecksumAlgorithm.class);
    private final Map<ChecksumAlgorithm, String> values = new EnumMap<>(ChecksumAlgorithm.class);

    private Tally() {
      Stream.concat(
              claims.stream().map(Claim::algorithm),
              trailers == null ? Stream.empty() : FOR_TRAILERS.stream())
          .forEach(algorithm -> running.computeIfAbsent(algorithm, ChecksumAlgorithm::start));
    }

    @Override
    public void update(ByteBuffer bytes) {
      running.values().forEach(each -> each.update().accept(bytes.duplicate()));
    }

    @Override
    public boolean passes() {
      return firstMismatch(List.of(this)).isEmpty();
    }

    private String hex(ChecksumAlgorithm algorithm) {
      return values.computeIfAbsent(
          algorithm,
          wanted -> HexFormat.of().formatHex(requireNonNull(running.get(wanted)).value().get()));
    }

    /** Wraps {@code source} so that the checksums are updated as it is read. */
    public InputStream watching(InputStream source) {
      return running.isEmpty() ? source : watching(source, () -> {});
    }

    private InputStream watching(InputStream source, Runnable atEnd) {
      return new BulkInputStream() {
        @Override
        protected int readSome(byte[] into, int offset, int length) throws IOException {
          int count = source.read(into, offset, length);
          if (count < 0) {
            atEnd.run();
          } else {
            update(ByteBuffer.wrap(into, offset, count));
          }
          return count;
        }
      };
    }
  }
}
