package org.hashdrop.ingest;

import java.io.InputStream;
import java.util.List;
import org.hashdrop.check.Candidate;
import org.hashdrop.check.FileChecks;
import org.hashdrop.check.Rejection;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.download.ContentReader;
import org.springframework.stereotype.Component;

/**
 * Checks each file once, by its final name, size, type and content, before anything is committed.
 */
@Component
final class Gate {
  private final FileChecks checks;
  private final Admission admission;
  private final ContentReader reader;
  private final QuotaRoom quota;
  private final DistinctNames names;

  Gate(
      FileChecks checks,
      Admission admission,
      ContentReader reader,
      QuotaRoom quota,
      DistinctNames names) {
    this.names = names;
    this.quota = quota;
    this.checks = checks;
    this.admission = admission;
    this.reader = reader;
  }

  /** Applies the rules to what was declared. Bytes that a check must see are staged first. */
  void admit(Upload upload) {
    admission.check(upload);
    if (hasChecks(upload)) {
      upload.stageFirst();
    }
  }

  /**
   * Runs all rules and checks on a received file. Duplicates are checked too, because virus
   * signatures change and each inbox has its own rules.
   */
  void judge(Upload upload) {
    if (upload.hasPassedGate()) {
      return;
    }
    try {
      admission.applyRules(upload, upload.size());
      names.claim(upload);
    } catch (ProblemException refusal) {
      throw refusal.problem().isTransient() ? refusal : Rejection.of(refusal);
    }
    // A full quota is not a Rejection, because the same file is accepted once there is room.
    quota.reserveAll(upload);
    if (hasChecks(upload)) {
      checks.require(new ReceivedFile(upload));
    }
    upload.passedGate();
  }

  private boolean hasChecks(Upload upload) {
    return checks.isAnySet(upload.terms().provenance().inbox());
  }

  private final class ReceivedFile implements Candidate {
    private final Upload upload;

    ReceivedFile(Upload upload) {
      this.upload = upload;
    }

    @Override
    public Receipt receipt() {
      return Receipts.forChecks(upload);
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
