package org.hashdrop.check;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.ByteStreams;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.UUID;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.hashdrop.settings.SetupCheck;

/**
 * Tests whether clamd responds, and whether it could report a file as clean without having scanned
 * all of it.
 */
record ClamdTrials(CheckSettings settings) implements SetupCheck {
  /** More than the MaxRecursion of any usual clamd.conf. */
  private static final int NESTING = 101;

  /** More than the MaxScanSize of any usual clamd.conf. */
  private static final long HUGE_MEMBER = 512L * Sizes.MIB;

  @Override
  public void check(Report report) {
    String item = "clamd " + settings.clamd();
    if (!report.attempt(
        item + ": scan",
        () ->
            requireClean(
                scan(new ByteArrayInputStream("Hashdrop".getBytes(UTF_8))), "check its log"))) {
      return;
    }
    report.attempt(
        item + ": accept the largest file",
        () ->
            requireClean(
                scan(ByteStreams.limit(zeros(), settings.clamdMaxSize().toBytes())),
                "raise StreamMaxLength, MaxFileSize and MaxScanSize in clamd.conf, or lower UPLOAD_CHECK_CLAMD_MAX_SIZE"));
    report.attempt(
        item + ": report what it cannot scan",
        () ->
            SetupException.require(
                settings.clamdPassOversize()
                    || scan(new ByteArrayInputStream(nestedZip())).isPastLimits(),
                "clamd reports an archive as clean although the archive exceeds its scan limits; put \"AlertExceedsMax yes\" in clamd.conf."));
    String member = item + ": report a large file in an archive";
    if (settings.clamdMaxSize().toBytes() > HUGE_MEMBER / 4) {
      report.skip(
          member,
          "the size limit is too high to test this; keep MaxFileSize as large as MaxScanSize");
    } else {
      report.attempt(
          member,
          () ->
              SetupException.require(
                  settings.clamdPassOversize()
                      || scan(new ByteArrayInputStream(zipOfHugeMember())).isPastLimits(),
                  "clamd silently scans only the start of a large file in an archive; in clamd.conf, set MaxFileSize as large as MaxScanSize, and turn on AlertExceedsMax."));
    }
  }

  private ClamdAnswer scan(InputStream bytes) {
    try {
      return new ClamdAnswer(ClamdConnection.scan(settings, bytes));
    } catch (IOException e) {
      throw new SetupException(
          "clamd does not respond ("
              + Reasons.of(e)
              + "); check UPLOAD_CHECK_CLAMD, and TCPSocket or LocalSocket in clamd.conf.",
          e);
    }
  }

  private static void requireClean(ClamdAnswer answer, String remedy) {
    SetupException.require(answer.isClean(), "clamd says " + answer + "; " + remedy + ".");
  }

  private static InputStream zeros() {
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int length) {
        Arrays.fill(into, offset, offset + length, (byte) 0);
        return length;
      }
    };
  }

  private static byte[] nestedZip() throws IOException {
    // Use random content, because clamd caches which files it has found clean.
    byte[] content = UUID.randomUUID().toString().getBytes(UTF_8);
    for (int depth = 0; depth < NESTING; depth++) {
      ByteArrayOutputStream outer = new ByteArrayOutputStream();
      try (ZipOutputStream zip = new ZipOutputStream(outer)) {
        zip.putNextEntry(new ZipEntry("inner.zip"));
        zip.write(content);
      }
      content = outer.toByteArray();
    }
    return content;
  }

  private static byte[] zipOfHugeMember() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry(UUID.randomUUID().toString()));
      ByteStreams.limit(zeros(), HUGE_MEMBER).transferTo(zip);
    }
    return bytes.toByteArray();
  }
}
