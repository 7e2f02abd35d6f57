package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPOutputStream;
import org.hashdrop.content.BulkInputStream;

/** Test content in which every eight bytes follow from their position, so a misplaced one shows. */
public final class Bytes {
  public static final int MIB = 1 << 20;

  /** The service's usual part size. */
  public static final int PART = 5 * MIB;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final AtomicLong seeds = new AtomicLong(1_000_000);

  private Bytes() {}

  /** Content that no other call in this JVM returns, if it has eight bytes or more. */
  public static byte[] fresh(int size) {
    return of(size, seeds.incrementAndGet());
  }

  public static byte[] of(int size, long seed) {
    byte[] bytes = new byte[size];
    fill(bytes, 0, size, 0, seed);
    return bytes;
  }

  /** The same bytes as {@link #of}, for sizes that no array should hold. */
  public static InputStream stream(long size, long seed) {
    return new BulkInputStream() {
      private long position;

      @Override
      protected int readSome(byte[] into, int offset, int length) {
        int count = (int) Math.min(length, size - position);
        fill(into, offset, count, position, seed);
        position += count;
        return count == 0 ? -1 : count;
      }
    };
  }

  /** A stream whose reads split where a network's might. */
  public static InputStream inSmallReads(byte[] bytes, int mostPerRead) {
    return new ByteArrayInputStream(bytes) {
      @Override
      public synchronized int read(byte[] into, int offset, int length) {
        return super.read(into, offset, Math.min(length, mostPerRead));
      }
    };
  }

  private static void fill(byte[] into, int offset, int count, long position, long seed) {
    for (int i = 0; i < count; ) {
      long at = position + i;
      long word = ((seed << 36) + seed + (at >> 3)) * 0x9e3779b97f4a7c15L;
      if ((at & 7) == 0 && i + 8 <= count) {
        WORDS.set(into, offset + i, word);
        i += 8;
      } else {
        into[offset + i++] = (byte) (word >> ((at & 7) * 8));
      }
    }
  }

  public static String sha256(byte[] bytes) {
    return sha256(new ByteArrayInputStream(bytes));
  }

  public static String sha256(InputStream bytes) {
    try (DigestInputStream hashed =
        new DigestInputStream(bytes, MessageDigest.getInstance("SHA-256"))) {
      hashed.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(hashed.getMessageDigest().digest());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  /** The value of a Repr-Digest header. */
  public static String reprDigest(byte[] bytes) {
    return "sha-256=:"
        + Base64.getEncoder().encodeToString(HexFormat.of().parseHex(sha256(bytes)))
        + ":";
  }

  public static byte[] withFlippedBit(byte[] bytes, int position) {
    byte[] changed = bytes.clone();
    changed[position] ^= 1;
    return changed;
  }

  public static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  public static byte[] gzip(byte[] bytes) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (GZIPOutputStream encoder = new GZIPOutputStream(out)) {
      encoder.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }
}
