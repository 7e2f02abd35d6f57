package org.hashdrop.ingest;

import static java.util.Objects.requireNonNull;

import com.google.common.io.ByteStreams;
import java.io.InputStream;
import java.util.List;
import org.hashdrop.check.Candidate;
import org.hashdrop.check.FileChecks;
import org.hashdrop.content.CheckedStream;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.download.ContentReader;
import org.springframework.stereotype.Component;

/** Shows a received upload to the checks that are set for it. */
@Component
final class UploadChecks {
  private final FileChecks checks;
  private final Admission admission;

  private final ContentReader reader;

  UploadChecks(FileChecks checks, Admission admission, ContentReader reader) {
    this.checks = checks;
    this.admission = admission;

    this.reader = reader;
  }

  boolean isAnySetFor(Upload upload) {
    return checks.isAnySet(upload.terms().provenance().inbox());
  }

  /** A duplicate is checked too: signatures change, and each inbox has rules of its own. */
  void require(Upload upload) {
    if (isAnySetFor(upload) && !upload.hasPassedChecks()) {

      checks.require(new ReceivedFile(upload));
      upload.passedChecks();
    }
  }

  private final class ReceivedFile implements Candidate {
    private final Upload upload;

    ReceivedFile(Upload upload) {
      this.upload = upload;
    }

    @Override
    public Receipt receipt() {
      return upload.ownReceipt().with(upload.terms().provenance());
    }

    @Override
    public String source() {
      return upload.source();
    }

    @Override
    public InputStream open(long length) {
      if (upload.isHeld()) {
        return ByteStreams.limit(upload.buffer().open(), length);
      }
      if (!upload.isStaged()) {
        // Its digest was declared and is stored, so the body was not read.
        return reader.open(requireNonNull(upload.existing()), 0, length);
      }
      InputStream bytes = reader.openObject(upload.firstKey(), 0, length);
      return length < upload.size()
          ? bytes
          : new CheckedStream(
              bytes,
              length,
              CheckedStream.Check.of(
                  Sha256.newDigest(), found -> Sha256.fromBytes(found).equals(upload.sha256())));
    }

    @Override
    public void settleType(List<String> possible) {
      admission.settleType(upload, possible);
    }
  }
}
