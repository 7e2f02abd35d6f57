package org.hashdrop.check;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.imageio.ImageIO;
import org.hashdrop.testing.Bytes;
import org.junit.jupiter.api.Assertions;

/** Small files that begin as real ones do. */
final class Samples {
  private Samples() {}

  static byte[] image(String format) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertThat(
            Assertions.assertDoesNotThrow(
                () ->
                    ImageIO.write(
                        new BufferedImage(9, 9, BufferedImage.TYPE_INT_RGB), format, out)))
        .isTrue();
    return out.toByteArray();
  }

  static byte[] zip(String name, byte[] content) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(out)) {
      ZipEntry entry = new ZipEntry(name);
      if (name.equals("mimetype")) {
        CRC32 crc = new CRC32();
        crc.update(content);
        entry.setMethod(ZipEntry.STORED);
        entry.setSize(content.length);
        entry.setCrc(crc.getValue());
      }
      zip.putNextEntry(entry);
      zip.write(content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  /** These bytes, each written as a Latin-1 character, and then noise. */
  static byte[] beginning(String start) {
    byte[] file = Bytes.of(4096, 1);
    System.arraycopy(start.getBytes(ISO_8859_1), 0, file, 0, start.length());
    return file;
  }

  static byte[] isoMedia(String brand) {
    return beginning("\0\0\0\30ftyp" + brand + "\0\0\0\0mif1" + brand);
  }

  static byte[] oldOffice() {
    return beginning("\u00d0\u00cf\21\u00e0\u00a1\u00b1\32\u00e1" + "\0".repeat(16));
  }

  static byte[] program() {
    return beginning("MZ" + "\0".repeat(58) + "\u0080" + "\0".repeat(67) + "PE\0\0L\1");
  }
}
