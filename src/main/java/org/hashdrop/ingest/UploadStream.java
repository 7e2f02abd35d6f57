package org.hashdrop.ingest;

import java.io.IOException;
import java.io.InputStream;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.HashingStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;

/**
 * Hashes an upload's bytes, and reports end of stream only if they are the whole, expected file.
 * The producer completes no object before end of stream, so a truncated or altered file is never
 * committed.
 */
final class UploadStream extends BulkInputStream {
  private final HashingStream source;
  private final Upload upload;
  private final Admission admission;
  private final QuotaRoom quota;
  private final long largest;

  UploadStream(InputStream source, Upload upload, Admission admission, QuotaRoom quota) {
    this.quota = quota;
    this.source = new HashingStream(source);
    this.upload = upload;
    this.admission = admission;
    this.largest = admission.largestFile(upload.terms());
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    int count = source.read(into, offset, length);
    if (source.size() > largest) {
      admission.requireFits(upload.terms(), source.size());
    }
    long declared = upload.length();
    if (declared != Sizes.UNKNOWN
        && (count < 0 ? source.size() != declared : source.size() > declared)) {
      throw Problem.INCOMPLETE_BODY.because(
          "The file was declared as %d bytes, but has %s. Nothing was stored; correct Content-Length or CamelFileLength."
              .formatted(declared, count < 0 ? String.valueOf(source.size()) : "more"));
    }
    quota.reserve(upload, source.size());
    if (count < 0) {
      Sha256 expected = upload.expected();
      if (expected != null && !expected.equals(source.sha256())) {
        if (source.size() == 0 && !upload.terms().hidesDuplicates()) {
          throw Problem.DIGEST_MISMATCH.because(
              "The body is empty, and no intact content is stored under the declared "
                  + expected
                  + ". Send the file's bytes.");
        }
        throw Problem.DIGEST_MISMATCH.because(
            "The bytes hash to %s, not to the declared %s. Nothing was stored; send them again."
                .formatted(source.sha256(), expected));
      }
      upload.hashed(source.sha256(), source.size());
    }
    return count;
  }
}
