package org.hashdrop.store;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongFunction;
import org.hashdrop.content.BulkInputStream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;

/** Reads a range of an object, and requests the rest again whenever the read is interrupted. */
final class ResumingStream extends BulkInputStream {
  private static final int FAILURES_WITHOUT_PROGRESS = 4;

  private final String key;
  private final long end;
  private final LongFunction<ResponseInputStream<GetObjectResponse>> openFrom;
  private @Nullable ResponseInputStream<GetObjectResponse> response;
  private long position;

  ResumingStream(
      String key,
      long start,
      long end,
      LongFunction<ResponseInputStream<GetObjectResponse>> openFrom) {
    this.key = key;
    this.position = start;
    this.end = end;
    this.openFrom = openFrom;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) {
    for (int attempt = 1; position < end; attempt++) {
      try {
        return readFromStore(into, offset, (int) Math.min(length, end - position));
      } catch (IOException | SdkException cut) {
        close();
        if (attempt == FAILURES_WITHOUT_PROGRESS) {
          throw StoreErrors.translate("read", key, cut);
        }
      }
    }
    return -1;
  }

  private int readFromStore(byte[] into, int offset, int length) throws IOException {
    if (response == null) {
      response = openFrom.apply(position);
      String range = response.response().contentRange();
      if (range == null ? position > 0 : !range.startsWith("bytes " + position + "-")) {
        throw new IOException("the store returned a different range");
      }
    }
    int count = response.read(into, offset, length);
    if (count < 0) {
      throw new EOFException("the store's response ended early");
    }
    position += count;
    // Reading to the end is what returns the connection to the pool.
    if (position == end && hasEnded(response)) {
      response = null;
    }
    return count;
  }

  private static boolean hasEnded(InputStream response) {
    try {
      return response.read() < 0;
    } catch (IOException afterTheLastByte) {
      return false;
    }
  }

  @Override
  public void close() {
    if (response != null) {
      response.abort();
      response = null;
    }
  }
}
