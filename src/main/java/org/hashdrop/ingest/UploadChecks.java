package org.hashdrop.ingest;

import java.io.InputStream;
import java.util.List;
import org.hashdrop.check.Candidate;
import org.hashdrop.check.FileChecks;
import org.hashdrop.content.Receipt;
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
      return upload.open(reader, length);
    }

    @Override
    public void settleType(List<String> possible) {
      admission.settleType(upload, possible);
    }
  }
}
