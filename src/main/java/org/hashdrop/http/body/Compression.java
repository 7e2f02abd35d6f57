package org.hashdrop.http.body;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;

/**
 * A content coding that Hashdrop can encode and decode. Each stream holds native memory until it is
 * closed.
 */
@Internal
public enum Compression {
  ZSTD {
    @Override
    InputStream decoding(InputStream source) throws IOException {
      // RFC 9659's limit for HTTP, and so the bound on a decoder's memory.
      return new ZstdInputStreamNoFinalizer(withLastByteApart(source)).setLongMax(ZSTD_WINDOW_LOG);
    }

    @Override
    OutputStream encoding(OutputStream sink) throws IOException {
      return new ZstdOutputStreamNoFinalizer(sink, 1).setChecksum(true);
    }
  },
  GZIP {
    @Override
    InputStream decoding(InputStream source) throws IOException {
      // The JDK's decoder mistakes a pause between members, or junk after one, for the end of the
      // file.
      return GzipCompressorInputStream.builder()
          .setInputStream(source)
          .setDecompressConcatenated(true)
          .get();
    }

    @Override
    OutputStream encoding(OutputStream sink) throws IOException {
      return new GZIPOutputStream(sink, 8 * Sizes.KIB) {
        {
          def.setLevel(Deflater.BEST_SPEED);
        }
      };
    }
  };

  static final int ZSTD_WINDOW_LOG = 23;

  abstract InputStream decoding(InputStream source) throws IOException;

  abstract OutputStream encoding(OutputStream sink) throws IOException;

  /**
   * zstd-jni does not detect a truncated frame that starts in the read in which another frame ends.
   */
  private static InputStream withLastByteApart(InputStream source) {
    PushbackInputStream bytes = new PushbackInputStream(source);
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int length) throws IOException {
        int count = bytes.read(into, offset, length);
        if (count > 1) {
          bytes.unread(into[offset + --count]);
        }
        return count;
      }
    };
  }

  static Optional<Compression> named(String coding) {
    return Stream.of(values())
        .filter(each -> coding.equals(each.toString()) || coding.equals("x-" + each))
        .findAny();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
