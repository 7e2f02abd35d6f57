package org.hashdrop.drop.remote;

import java.io.IOException;
import java.io.InputStream;
import org.apache.camel.util.function.ThrowingRunnable;
import org.apache.camel.util.function.ThrowingSupplier;
import org.hashdrop.content.BulkInputStream;

/**
 * A session on a client library whose exceptions have to be turned into {@link RemoteSession}'s.
 */
abstract class TranslatingSession implements RemoteSession {
  abstract <T> T ask(ThrowingSupplier<T, IOException> call) throws IOException;

  final void tell(ThrowingRunnable<IOException> action) throws IOException {
    ask(
        () -> {
          action.run();
          return true;
        });
  }

  final InputStream translated(InputStream bytes, ThrowingRunnable<IOException> close) {
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int length) throws IOException {
        return ask(() -> bytes.read(into, offset, length));
      }

      @Override
      public void close() throws IOException {
        tell(close);
      }
    };
  }
}
