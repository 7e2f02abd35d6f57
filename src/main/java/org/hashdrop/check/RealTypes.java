package org.hashdrop.check;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.tika.metadata.Metadata;
import org.apache.tika.mime.MediaType;
import org.apache.tika.mime.MediaTypeRegistry;
import org.apache.tika.mime.MimeType;
import org.apache.tika.mime.MimeTypeException;
import org.apache.tika.mime.MimeTypes;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sizes;
import org.hashdrop.store.ContentTypes;

/**
 * Compares a file's first bytes with its declared type. Only a clear mismatch rejects a file,
 * because declared types come from extensions: Windows declares a CSV file as Excel, and a
 * TypeScript file as video.
 */
final class RealTypes {
  private static final int SAMPLE = 32 * Sizes.KIB;
  private static final String TEXT = "text/plain";

  /** Formats that always begin with a signature that Tika knows. */
  private static final Pattern SIGNED =
      Pattern.compile(
          "image/(png|jpeg|gif|webp|tiff|bmp|hei[cf]|avif)|video/webm|application/(pdf|zip|gzip|x-7z-compressed|x-bzip2|x-xz|java-archive|epub\\+zip"
              + "|vnd\\.openxmlformats-.*|vnd\\.oasis\\.opendocument\\.(text|spreadsheet|presentation|graphics))");

  /**
   * Variants of those formats that Tika does not know: BigTIFF, other BMP headers, and a one-disk
   * split zip.
   */
  private static final Map<String, Pattern> RARER_SIGNATURES =
      Map.of(
          "image/tiff", Pattern.compile("II\\+\0\10\0"),
          "image/bmp", Pattern.compile("(?s)BM.{12}[\14\20(48@l|]\0{3}"),
          "application/zip", Pattern.compile("PK00PK\3\4"));

  private static final Pattern PROGRAM =
      Pattern.compile("application/x-(msdownload|dosexec|elf|executable|sharedlib|mach-o.*)");
  private static final Pattern MEDIA = Pattern.compile("(image|audio|video)/.*");

  /** Container formats. Many other formats are built on them, and have the same first bytes. */
  private static final Pattern CONTAINER =
      Pattern.compile(
          "application/(zip|gzip|zstd|x-bzip2|x-xz|x-g?tar|x-tika-msoffice|x-sqlite3|x-hdf|x-archive)");

  /**
   * Groups of formats that share their first bytes, or that programs commonly save under each
   * other's extensions.
   */
  private static final List<Pattern> KIN =
      Stream.of(
              "(video|audio|application)/(mp4|quicktime|3gpp2?|x-m4[abv]|x-f4v|aac|iso\\.segment|mj2)",
              "image/(hei[cf].*|avif|x-canon-cr3)|video/quicktime",
              "(video|audio|application)/(webm|x-matroska)",
              "image/(tiff|x-raw-.*|x-(adobe|canon|nikon|sony|pentax|olympus|panasonic|samsung)-.*|dng)|application/dicom",
              "image/(png|apng|vnd\\.mozilla\\.apng)",
              "image/(jpeg|pjpeg|jpg)",
              "application/(pdf|postscript|illustrator)",
              "application/(zip|x-tika-(ooxml|msoffice)|rtf|msword|vnd\\.ms-(excel|word|powerpoint).*)",
              "application/(x-tika-msoffice|msword|vnd\\.ms-(excel|powerpoint)|vnd\\.openxmlformats-.*)",
              "application/(x-msdownload|x-dosexec|x-msdos-program|vnd\\.microsoft\\.portable-executable)")
          .map(Pattern::compile)
          .toList();

  private enum Fit {
    FITS,
    UNPROVEN,
    CONTRADICTS
  }

  /**
   * A file's first bytes. {@code signature} is the type that Tika reports. {@code detected} is the
   * same type, or text/plain if a text file matched the signature by coincidence.
   */
  private record Sample(String start, String signature, String detected, boolean text) {}

  private final MimeTypes tika = MimeTypes.getDefaultMimeTypes();
  private final MediaTypeRegistry registry = tika.getMediaTypeRegistry();

  void settle(Candidate file) {
    Receipt receipt = file.receipt();
    try (InputStream first = file.open(Math.min(SAMPLE, receipt.size()))) {
      file.settleType(
          possibleTypes(
              first.readAllBytes(),
              receipt.contentType(),
              FileNames.extension(receipt.filename())));
    } catch (IOException e) {
      throw ProblemException.from(e);
    }
  }

  /**
   * The types that the file may be stored under. The declared type comes first if the content
   * matches it.
   */
  private List<String> possibleTypes(byte[] first, String label, String extension)
      throws IOException {
    String byExtension = ContentTypes.choose(null, extension);
    if (first.length == 0) {
      return List.of(label, byExtension);
    }
    Sample sample = sample(first);
    if (fit(label, sample) == Fit.CONTRADICTS
        && !(extension.equals("svgz") && sample.detected().equals("application/gzip"))) {
      throw Problem.TYPE_NOT_ALLOWED.because(
          "The file is labelled %s, but its bytes are %s. Nothing was stored; correct its type or its extension."
              .formatted(
                  ContentTypes.essence(label),
                  sample.detected().equals(ContentTypes.BINARY)
                      ? "of another type"
                      : sample.detected()));
    }
    List<String> possible = new ArrayList<>();
    Stream.of(label, normal(label), byExtension)
        .filter(type -> fit(type, sample) == Fit.FITS)
        .forEach(possible::add);
    possible.add(
        sample.detected().startsWith("application/x-tika-")
            ? ContentTypes.BINARY
            : sample.detected());
    if (sample.text()) {
      possible.add(TEXT);
    }
    return possible;
  }

  private Sample sample(byte[] first) throws IOException {
    String detected = detect(first);
    String start = new String(first, ISO_8859_1).replace("\0", "");
    if (isTextual(detected)) {
      return new Sample(start, detected, detected, true);
    }
    boolean text =
        detected.equals(ContentTypes.BINARY)
            ? TextSample.mayBeText(first)
            : (!start.startsWith("%PDF-") && TextSample.isPlainlyText(first));
    return new Sample(start, detected, text && !isWrittenAsText(detected) ? TEXT : detected, text);
  }

  private String detect(byte[] first) throws IOException {
    String detected =
        tika.detect(new ByteArrayInputStream(first), new Metadata()).getBaseType().toString();
    String start = new String(first, 0, Math.min(first.length, 32), ISO_8859_1);
    return !detected.equals(ContentTypes.BINARY)
        ? detected
        : RARER_SIGNATURES.entrySet().stream()
            .filter(each -> each.getValue().matcher(start).lookingAt())
            .map(Map.Entry::getKey)
            .findAny()
            .orElse(detected);
  }

  /**
   * True for formats that consist of text. For any other format, a signature match in a text file
   * is a coincidence.
   */
  private static boolean isWrittenAsText(String detected) {
    return detected.matches(
        "message/.*|multipart/.*|application/(postscript|mbox|.*x509.*|pgp.*)|image/(x-portable-.*|vnd\\.dxf)");
  }

  private Fit fit(String label, Sample sample) {
    String type = normal(label);
    String detected = sample.detected();
    if (type.equals(ContentTypes.BINARY)) {
      return Fit.UNPROVEN;
    }
    if (type.equals("image/svg+xml")) {
      return isSvg(sample) ? Fit.FITS : Fit.CONTRADICTS;
    }
    boolean media = MEDIA.matcher(type).matches();
    if (areKin(type, detected)) {
      return Fit.FITS;
    }
    if (media
        && registered(type).isEmpty()
        && KIN.stream().noneMatch(kin -> kin.matcher(type).matches())) {
      // Anyone can invent a subtype that image/* allows.
      return Fit.UNPROVEN;
    }
    if (haveCommonAncestor(type, sample.signature())) {
      return Fit.FITS;
    }
    if (SIGNED.matcher(type).matches()) {
      // PDF readers accept a header anywhere in the first KiB.
      int header = sample.start().indexOf("%PDF-");
      boolean latePdf =
          type.equals("application/pdf")
              && header >= 0
              && header < Sizes.KIB
              && !isUnmistakable(detected);
      return latePdf ? Fit.FITS : Fit.CONTRADICTS;
    }
    if (sample.text()) {
      return media && !isTextual(type) ? Fit.UNPROVEN : Fit.FITS;
    }
    if (isTextual(type)) {
      return Fit.CONTRADICTS;
    }
    if (detected.equals(ContentTypes.BINARY)) {
      // An audio or video file may start in the middle of a stream, without a signature.
      return type.startsWith("image/") && hasSignature(type) ? Fit.UNPROVEN : Fit.FITS;
    }
    if (!media && lineage(detected).anyMatch(CONTAINER.asMatchPredicate())) {
      return Fit.FITS;
    }
    return isUnmistakable(detected) && hasSignature(type) ? Fit.CONTRADICTS : Fit.UNPROVEN;
  }

  private static boolean isSvg(Sample sample) {
    boolean rootIsLater =
        sample.start().length() >= SAMPLE / 2 && sample.start().matches("(?s).{0,8}<[?!].*");
    return sample.text()
        && !sample.start().matches("(?is).{0,8}<(!doctype )?html.*")
        && (sample.start().matches("(?s).*<(\\w+:)?svg\\b.*") || rootIsLater);
  }

  private boolean isUnmistakable(String detected) {
    return lineage(detected).anyMatch(SIGNED.asMatchPredicate().or(PROGRAM.asMatchPredicate()));
  }

  private boolean hasSignature(String type) {
    return registered(type).filter(MimeType::hasMagic).isPresent();
  }

  private Optional<MimeType> registered(String type) {
    try {
      return Optional.ofNullable(tika.getRegisteredMimeType(type));
    } catch (MimeTypeException notAType) {
      return Optional.empty();
    }
  }

  private boolean haveCommonAncestor(String one, String other) {
    List<String> ancestors = lineage(other).filter(type -> !type.equals(TEXT)).toList();
    return lineage(one).anyMatch(ancestors::contains);
  }

  private static boolean areKin(String one, String other) {
    return KIN.stream().anyMatch(kin -> kin.matcher(one).matches() && kin.matcher(other).matches());
  }

  private boolean isTextual(String type) {
    return type.matches(".*[/+](json|x-ndjson|yaml|x-yaml)")
        || lineage(type).anyMatch(TEXT::equals);
  }

  /** A type and its supertypes. */
  private Stream<String> lineage(String type) {
    return Stream.iterate(MediaType.parse(type), Objects::nonNull, registry::getSupertype)
        .map(Object::toString)
        .filter(each -> !each.equals(ContentTypes.BINARY));
  }

  /** The usual name of a type that has several. */
  private String normal(String label) {
    return registry
        .normalize(MediaType.parse(ContentTypes.essence(label)))
        .getBaseType()
        .toString();
  }
}
