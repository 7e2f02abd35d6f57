package org.hashdrop.download.zip;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.ByteStreams;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.hashdrop.content.Sizes;

/**
 * Writes a zip file, with Zip64 where it is needed. The writers of the JDK and of Commons Compress
 * keep every entry in memory until the end, so their memory grows with the number of files.
 *
 * <p>Files are not compressed, but are framed as deflate's stored blocks. A file's CRC is written
 * after its bytes, and a streaming reader can find the end of such an entry only if it is deflated.
 */
final class ZipWriter {
  private static final int LOCAL_HEADER = 0x04034b50;
  private static final int DATA_DESCRIPTOR = 0x08074b50;
  private static final int CENTRAL_HEADER = 0x02014b50;
  private static final int ZIP64_END = 0x06064b50;
  private static final int ZIP64_LOCATOR = 0x07064b50;
  private static final int END = 0x06054b50;

  private static final short ZIP64_FIELD = 1;
  private static final short UNIX_TIME_FIELD = 0x5455;
  private static final short DEFLATE_VERSION = 20;
  private static final short ZIP64_VERSION = 45;
  private static final short MADE_ON_UNIX = 3 << 8 | ZIP64_VERSION;
  private static final short DESCRIPTOR_AND_UTF8 = 1 << 3 | 1 << 11;
  private static final short DEFLATED = 8;
  private static final int READABLE_FILE = 0100644 << 16;

  private static final long MOST_32 = 0xffffffffL;
  private static final int MOST_16 = 0xffff;
  private static final int BLOCK_HEADER = 5;

  /** Enough room for any record, not counting its name. */
  private static final int RECORD_BYTES = 128;

  private final OutputStream out;
  private final CentralDirectory directory;
  private final byte[] block = new byte[BLOCK_HEADER + MOST_16];
  private long position;
  private long entries;

  private record Entry(String name, Instant modified, long size, long offset) {
    long framedSize() {
      return size + BLOCK_HEADER * Math.max(1, Sizes.ceilDiv(size, MOST_16));
    }

    boolean isLarge() {
      return framedSize() >= MOST_32;
    }

    boolean needsZip64() {
      return isLarge() || offset >= MOST_32;
    }
  }

  ZipWriter(OutputStream out, CentralDirectory directory) {
    this.out = out;
    this.directory = directory;
  }

  /** {@code bytes} must have {@code size} bytes. */
  void add(String name, Instant modified, long size, InputStream bytes) throws IOException {
    Entry entry = new Entry(name, modified, size, position);
    write(localHeader(entry));
    int crc = writeBlocks(bytes, size);
    ByteBuffer descriptor = newRecord(0).putInt(DATA_DESCRIPTOR).putInt(crc);
    write(
        entry.isLarge()
            ? descriptor.putLong(entry.framedSize()).putLong(size)
            : descriptor.putInt((int) entry.framedSize()).putInt((int) size));
    directory.add(bytesOf(centralHeader(entry, crc)));
    entries++;
  }

  private int writeBlocks(InputStream bytes, long size) throws IOException {
    CRC32 crc = new CRC32();
    long left = size;
    do {
      int length = (int) Math.min(left, MOST_16);
      left -= length;
      ByteStreams.readFully(bytes, block, BLOCK_HEADER, length);
      crc.update(block, BLOCK_HEADER, length);
      ByteBuffer.wrap(block)
          .order(ByteOrder.LITTLE_ENDIAN)
          .put((byte) (left == 0 ? 1 : 0))
          .putShort((short) length)
          .putShort((short) ~length);
      write(block, BLOCK_HEADER + length);
    } while (left > 0);
    return (int) crc.getValue();
  }

  private static ByteBuffer localHeader(Entry entry) {
    byte[] name = entry.name().getBytes(UTF_8);
    byte[] extra = entry.isLarge() ? extraFields(entry, 0, 0) : extraFields(entry);
    int size = entry.isLarge() ? (int) MOST_32 : 0;
    return describe(newRecord(name.length).putInt(LOCAL_HEADER), entry)
        .putInt(0)
        .putInt(size)
        .putInt(size)
        .putShort((short) name.length)
        .putShort((short) extra.length)
        .put(name)
        .put(extra);
  }

  private static ByteBuffer centralHeader(Entry entry, int crc) {
    byte[] name = entry.name().getBytes(UTF_8);
    boolean zip64 = entry.needsZip64();
    byte[] extra =
        zip64
            ? extraFields(entry, entry.size(), entry.framedSize(), entry.offset())
            : extraFields(entry);
    return describe(newRecord(name.length).putInt(CENTRAL_HEADER).putShort(MADE_ON_UNIX), entry)
        .putInt(crc)
        .putInt((int) (zip64 ? MOST_32 : entry.framedSize()))
        .putInt((int) (zip64 ? MOST_32 : entry.size()))
        .putShort((short) name.length)
        .putShort((short) extra.length)
        // No comment, the first disk, and no internal attributes.
        .put(new byte[6])
        .putInt(READABLE_FILE)
        .putInt((int) (zip64 ? MOST_32 : entry.offset()))
        .put(name)
        .put(extra);
  }

  private static ByteBuffer describe(ByteBuffer header, Entry entry) {
    LocalDateTime time = LocalDateTime.ofInstant(entry.modified(), ZoneOffset.UTC);
    int years = Math.max(0, time.getYear() - 1980);
    return header
        .putShort(entry.needsZip64() ? ZIP64_VERSION : DEFLATE_VERSION)
        .putShort(DESCRIPTOR_AND_UTF8)
        .putShort(DEFLATED)
        .putShort((short) (time.getHour() << 11 | time.getMinute() << 5 | time.getSecond() / 2))
        .putShort((short) (years << 9 | time.getMonthValue() << 5 | time.getDayOfMonth()));
  }

  private static byte[] extraFields(Entry entry, long... zip64) {
    ByteBuffer fields = newRecord(0);
    if (zip64.length > 0) {
      fields.putShort(ZIP64_FIELD).putShort((short) (zip64.length * Long.BYTES));
      Arrays.stream(zip64).forEach(fields::putLong);
    }
    // The flags byte says that only the modification time follows.
    fields.putShort(UNIX_TIME_FIELD).putShort((short) 5).put((byte) 1);
    fields.putInt((int) entry.modified().getEpochSecond());
    return bytesOf(fields);
  }

  /**
   * Writes the end of the zip file. Before that the output is not a valid zip file, so an
   * interrupted download cannot be mistaken for a complete one.
   */
  void finish() throws IOException {
    long start = position;
    long size = directory.writeTo(out);
    ByteBuffer end = newRecord(0);
    if (entries >= MOST_16 || size >= MOST_32 || start >= MOST_32) {
      // The length of the rest of this record, two versions, and two disk numbers.
      end.putInt(ZIP64_END).putLong(44).putShort(MADE_ON_UNIX).putShort(ZIP64_VERSION).putLong(0);
      end.putLong(entries).putLong(entries).putLong(size).putLong(start);
      end.putInt(ZIP64_LOCATOR).putInt(0).putLong(start + size).putInt(1);
    }
    short count = (short) Math.min(entries, MOST_16);
    end.putInt(END).putInt(0).putShort(count).putShort(count);
    end.putInt((int) Math.min(size, MOST_32)).putInt((int) Math.min(start, MOST_32));
    write(end.putShort((short) 0));
  }

  private static ByteBuffer newRecord(int nameBytes) {
    return ByteBuffer.allocate(RECORD_BYTES + nameBytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static byte[] bytesOf(ByteBuffer filled) {
    byte[] bytes = new byte[filled.position()];
    filled.get(0, bytes);
    return bytes;
  }

  private void write(ByteBuffer filled) throws IOException {
    write(bytesOf(filled), filled.position());
  }

  private void write(byte[] bytes, int length) throws IOException {
    out.write(bytes, 0, length);
    position += length;
  }
}
