package org.hashdrop.check;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RealTypesTest {
  private static final String OOXML = "application/vnd.openxmlformats-officedocument.";
  private static final String ODT = "application/vnd.oasis.opendocument.text";
  private static final byte[] CSV = Bytes.utf8("id,name\r\n1,Anna\r\n");
  private static final byte[] PDF = Bytes.utf8("%PDF-1.7\n1 0 obj<<>>endobj\n%%EOF\n");
  private static final byte[] SVG =
      Bytes.utf8("<!-- logo -->\n<svg xmlns='http://www.w3.org/2000/svg'/>");
  private static final byte[] DOCX = Samples.zip("[Content_Types].xml", Bytes.utf8("<Types/>"));

  private final StrictS3 store = StrictS3.start();
  private final TestService service =
      TestService.start(
          Settings.on(store)
              .with("upload.check.types", true)
              .with("upload.auth.write-tokens", "general")
              .with("upload.inboxes.strict.write-tokens", "strict")
              .with("upload.inboxes.strict.allowed-types", "image/*,text/csv")
              .with("upload.inboxes.lax.write-tokens", "lax")
              .with("upload.inboxes.lax.check.types", false));

  @AfterAll
  void stop() {
    service.close();
    store.close();
  }

  @BeforeEach
  void empty() {
    store.reset();
  }

  private Answer put(String token, String name, String label, byte[] content) {
    return service.http().as(token).put("/uploads/" + name, content, "Content-Type", label);
  }

  static Stream<Arguments> ordinary() {
    Stream<Arguments> texts =
        Stream.of(
                "UTF-8",
                "UTF-16",
                "UTF-16LE",
                "UTF-16BE",
                "x-UTF-16LE-BOM",
                "UTF-32",
                "UTF-32LE",
                "windows-1252",
                "Shift_JIS",
                "ISO-2022-JP",
                "KOI8-R",
                "GB18030",
                "IBM037")
            .flatMap(
                charset ->
                    Stream.of("Grüße\tпривет 日本語\n", "日本語の文章です。下さい、丁寧に。")
                        .map(
                            text ->
                                Arguments.of(
                                    charset + ".txt",
                                    "text/plain",
                                    text.repeat(200).getBytes(Charset.forName(charset)))));
    Stream<Arguments> likeSignatures =
        Stream.of(
                "MZ,Mozambique",
                "BM,Bermuda",
                "ID3,x",
                "BZh9,1",
                "GIF89a is old",
                "PK,Pakistan",
                "From here",
                "P1 a",
                "<html>")
            .map(line -> Arguments.of("a.csv", "text/csv", Bytes.utf8(line + "\n")));
    return Stream.of(
            texts,
            likeSignatures,
            Stream.of(
                Arguments.of("a.docx", OOXML + "wordprocessingml.document", DOCX),
                Arguments.of(
                    "a.xlsx", OOXML + "spreadsheetml.sheet", Samples.zip("xl/workbook.xml", CSV)),
                Arguments.of("locked.xlsx", OOXML + "spreadsheetml.sheet", Samples.oldOffice()),
                Arguments.of("a.xlsm", "application/vnd.ms-excel.sheet.macroenabled.12", DOCX),
                Arguments.of("a.doc", "application/msword", Samples.oldOffice()),
                Arguments.of("a.msg", "application/vnd.ms-outlook", Samples.oldOffice()),
                Arguments.of("rtf.doc", "application/msword", Bytes.utf8("{\\rtf1 a}")),
                Arguments.of(
                    "html.xls", "application/vnd.ms-excel", Bytes.utf8("<html><table/></html>")),
                Arguments.of("new.xls", "application/vnd.ms-excel", DOCX),
                Arguments.of("a.odt", ODT, Samples.zip("mimetype", Bytes.utf8(ODT))),
                Arguments.of("a.csv", "application/vnd.ms-excel", CSV),
                Arguments.of("a.json", "application/json", Bytes.utf8("{\"a\":[1]}")),
                Arguments.of("a.svg", "image/svg+xml", SVG),
                Arguments.of("bare.svg", "image/svg+xml", Bytes.utf8("<svg/>")),
                Arguments.of("a.heic", "image/heic", Samples.isoMedia("heic")),
                Arguments.of("mif.heic", "image/heic", Samples.isoMedia("mif1")),
                Arguments.of("a.avif", "image/avif", Samples.isoMedia("avif")),
                Arguments.of("a.mp4", "video/mp4", Samples.isoMedia("iso6")),
                Arguments.of("a.m4a", "audio/mp4", Samples.isoMedia("mp42")),
                Arguments.of(
                    "a.webm",
                    "audio/webm",
                    Samples.beginning("\32E\u00df\u00a3\u009fB\u0086\u0081\1B\u0082\u0084webm")),
                Arguments.of("a.webp", "image/webp", Samples.beginning("RIFF\0\20\0\0WEBPVP8 ")),
                Arguments.of("a.mp3", "audio/mpeg", Samples.beginning("\0\0\0\0")),
                Arguments.of("a.png", "image/png", Samples.image("png")),
                Arguments.of("a.jpg", "image/jpg", Samples.image("jpeg")),
                Arguments.of("a.gif", "image/gif", Samples.image("gif")),
                Arguments.of("big-le.tif", "image/tiff", Samples.beginning("II+\0\10\0\0\0")),
                Arguments.of("big-be.tif", "image/tiff", Samples.beginning("MM\0+\0\10\0\0")),
                Arguments.of(
                    "os2.bmp",
                    "image/bmp",
                    Samples.beginning("BM\0\20\0\0\0\0\0\0\32\0\0\0\14\0\0\0\11\0\11\0\1\0\30\0")),
                Arguments.of(
                    "empty.zip", "application/zip", Arrays.copyOf(Bytes.utf8("PK\5\6"), 22)),
                Arguments.of("spanned.zip", "application/zip", Samples.beginning("PK00PK\3\4")),
                Arguments.of("ten-bit.heic", "image/heic", Samples.isoMedia("heix")),
                Arguments.of("moving.avif", "image/avif", Samples.isoMedia("avis")),
                Arguments.of("a.bmp", "image/bmp", Samples.image("bmp")),
                Arguments.of("a.nef", "image/x-nikon-nef", Samples.image("tiff")),
                Arguments.of("a.pdf", "application/pdf", PDF),
                Arguments.of(
                    "late.pdf",
                    "application/pdf",
                    Bytes.utf8("\n".repeat(900) + new String(PDF, UTF_8))),
                Arguments.of("a.ai", "application/postscript", PDF),
                Arguments.of("a.zip", "application/x-zip-compressed", DOCX),
                Arguments.of("a.exe", "application/x-msdownload", Samples.program()),
                Arguments.of("a.ts", "video/mp2t", Bytes.utf8("export const a = 1;\n")),
                Arguments.of("padded.log", "text/plain", Arrays.copyOf(CSV, 4096)),
                Arguments.of("a.own", "application/vnd.example.own", Bytes.of(4096, 2)),
                Arguments.of("empty.png", "image/png", new byte[0])))
        .flatMap(each -> each);
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource("ordinary")
  void anOrdinaryFileIsStoredWithItsLabel(String name, String label, byte[] content) {
    Answer receipt = put("general", name, label, content).is(200);
    assertThat(receipt.get("contentType")).startsWith(label);
    assertThat(store.bytes(receipt.get("key"))).isEqualTo(content);
  }

  static Stream<Arguments> contradictions() {
    return Stream.of(
        Arguments.of("image/png", Samples.program()),
        Arguments.of("image/png", Samples.image("jpeg")),
        Arguments.of("image/png", Bytes.utf8("<html><script>alert(1)</script>")),
        Arguments.of("image/jpeg", Bytes.of(Bytes.PART + 1, 3)),
        Arguments.of("image/heic", PDF),
        Arguments.of("image/svg+xml", Bytes.utf8("#!/bin/sh\n")),
        Arguments.of("application/pdf", DOCX),
        Arguments.of("application/pdf", CSV),
        Arguments.of("application/msword", Samples.program()),
        Arguments.of("audio/mpeg", Samples.program()),
        Arguments.of("video/mp4", DOCX),
        Arguments.of(OOXML + "wordprocessingml.document", CSV),
        Arguments.of("text/plain", PDF),
        Arguments.of("text/csv", Samples.image("png")),
        Arguments.of("text/csv", Bytes.of(4096, 4)),
        Arguments.of("application/json", Samples.program()));
  }

  @ParameterizedTest(name = "{index} {0}")
  @MethodSource("contradictions")
  void aFileThatContradictsItsLabelIsRefused(String label, byte[] content) {
    assertThat(put("general", "file", label, content).problem(415, "type-not-allowed"))
        .contains("labelled " + label);
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void theListOfTypesJudgesWhatIsDetected() {
    assertThat(
            put("strict", "scan", "application/octet-stream", Samples.image("png"))
                .is(200)
                .get("contentType"))
        .isEqualTo("image/png");
    assertThat(put("strict", "a.csv", "application/vnd.ms-excel", CSV).is(200).get("contentType"))
        .isEqualTo("text/csv");
    put("strict", "logo", "application/octet-stream", SVG).is(200);
    List<String> before = store.keys();
    put("strict", "a", "image/x-own", Samples.program()).problem(415, "type-not-allowed");
    put("strict", "a", "image/x-own", Bytes.utf8("#!/bin/sh\n")).problem(415, "type-not-allowed");
    put("strict", "a", "image/x-own", Bytes.of(4096, 4)).problem(415, "type-not-allowed");
    put("strict", "a", "image/x-icon", Bytes.of(4096, 4)).problem(415, "type-not-allowed");
    put("strict", "a", "image/x+json", CSV).problem(415, "type-not-allowed");
    put("strict", "a", "image/x+zip", DOCX).problem(415, "type-not-allowed");
    put(
            "strict",
            "a",
            "image/svg+xml",
            Bytes.utf8("<!DOCTYPE html><html>" + "<p>a</p>".repeat(9000) + "<svg/>"))
        .problem(415, "type-not-allowed");
    put("strict", "a.png", "application/force-download", PDF).problem(415, "type-not-allowed");
    assertThat(store.keys()).isEqualTo(before);
  }

  @Test
  void aShortBinaryFileIsNotTakenForUtf16() {
    for (int seed = 0; seed < 40; seed++) {
      byte[] gzip = Bytes.of(41, seed);
      System.arraycopy(new byte[] {0x1f, (byte) 0x8b, 8}, 0, gzip, 0, 3);
      put("general", "a.gz", "application/gzip", gzip).is(200);
    }
  }

  @Test
  void anInboxCanDoWithout() {
    assertThat(store.bytes(put("lax", "a.png", "image/png", CSV).is(200).get("key")))
        .isEqualTo(CSV);
  }

  @Test
  void aWorkbookIsNoCsvWhateverItIsCalled() {
    put("strict", "a.csv", "application/vnd.ms-excel", Samples.oldOffice())
        .problem(415, "type-not-allowed");
  }
}
