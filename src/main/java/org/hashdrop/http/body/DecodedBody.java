package org.hashdrop.http.body;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.camel.util.IOHelper;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/**
 * Decompresses a request body. It reports end of stream only if the compressed stream was complete.
 */
final class DecodedBody extends BulkInputStream {
  /** Up to this size any ratio is allowed, as small files of zeros are ordinary. */
  private static final long ANY_RATIO = 64 * Sizes.MIB;

  private final Compression coding;
  private final InputStream body;
  private final DeclaredChecksums declared;
  private final DeclaredChecksums.Tally ofBody;
  private final DeclaredChecksums.Tally ofFile;
  private final int maxExpansion;
  private final Runnable onClose;
  private @Nullable InputStream decoder;
  private boolean bodyFailed;
  private long received;
  private long decoded;

  DecodedBody(
      Compression coding,
      InputStream body,
      DeclaredChecksums declared,
      int maxExpansion,
      Runnable onClose) {
    this.coding = coding;
    this.declared = declared;
    this.maxExpansion = maxExpansion;
    this.onClose = onClose;
    ofBody = declared.begin();
    ofFile = declared.begin();
    this.body = ofBody.watching(body);
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    int count = decode(into, offset, length);
    if (count < 0) {
      if (received == 0 || body.read() >= 0) {
        throw damaged(received == 0 ? "it is empty" : "bytes follow its end");
      }
      declared.requireEachMatches(List.of(ofBody, ofFile));
      return count;
    }
    decoded += count;
    if (decoded > ANY_RATIO && decoded / maxExpansion > received) {
      throw Problem.TOO_LARGE.because(
          "The body expands to more than %d times its size. Send it uncompressed, or raise UPLOAD_HTTP_MAX_EXPANSION."
              .formatted(maxExpansion));
    }
    ofFile.update(ByteBuffer.wrap(into, offset, count));
    return count;
  }

  private int decode(byte[] into, int offset, int length) throws IOException {
    try {
      if (decoder == null) {
        decoder = coding.decoding(new Source());
      }
      return decoder.read(into, offset, length);
    } catch (IOException e) {
      if (bodyFailed) {
        throw e;
      }
      String cause = e instanceof EOFException ? "it ends too early" : Reasons.of(e);
      throw damaged(
          cause.contains("too much memory")
              ? "its window is over 8 MiB; leave out --long and --ultra"
              : cause);
    }
  }

  private ProblemException damaged(String cause) {
    return Problem.BAD_REQUEST.because(
        "The body cannot be read as " + coding + ": " + cause + ". Nothing was stored.");
  }

  @Override
  public void close() {
    IOHelper.close(decoder);
    onClose.run();
  }

  /**
   * Counts the bytes that the decoder reads, and distinguishes client errors from decoder errors.
   */
  private final class Source extends BulkInputStream {
    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
      bodyFailed = true;
      int count = body.read(into, offset, length);
      bodyFailed = false;
      received += Math.max(count, 0);
      return count;
    }
  }
}
