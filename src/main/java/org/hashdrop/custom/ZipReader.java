package org.hashdrop.custom;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;

/** Reads a zip sequentially. Unlike its superclass, it never mistakes corruption for the end. */
final class ZipReader extends ZipInputStream {
  private static final Charset DOS = Charset.forName("IBM437");
  private static final String ENTRY = "PK\3\4";
  private static final Set<String> DIRECTORY = Set.of("PK\1\2", "PK\5\6", "PK\6\6");

  private @Nullable ProblemException failed;

  ZipReader(InputStream zip) {
    super(new BufferedInputStream(zip, 64 * Sizes.KIB), DOS);
  }

  /** Moves on to the next file, and returns its path; null after the last. */
  @Nullable String nextFile() {
    if (failed != null) {
      throw failed;
    }
    try {
      while (true) {
        closeEntry();
        byte[] signature = in.readNBytes(4);
        String kind = new String(signature, ISO_8859_1);
        if (DIRECTORY.contains(kind)) {
          // Read to the end, because only there does a stream from direct:read report a wrong hash.
          in.transferTo(OutputStream.nullOutputStream());
          return null;
        }
        ((PushbackInputStream) in).unread(signature);
        ZipEntry entry = kind.equals(ENTRY) ? getNextEntry() : null;
        if (entry == null) {
          throw new ZipException("it is truncated, or not a zip");
        }
        String name = decode(entry.getName()).replace('\\', '/');
        if (!name.endsWith("/")) {
          return confine(name);
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      throw unreadable(e);
    }
  }

  /** The current file. Closing it leaves the zip open. */
  InputStream content() {
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int length) {
        try {
          return ZipReader.this.read(into, offset, length);
        } catch (IOException e) {
          throw unreadable(e);
        }
      }
    };
  }

  private ProblemException unreadable(Exception failure) {
    boolean zipsFault =
        failure instanceof ZipException
            || failure instanceof EOFException
            || failure instanceof IllegalArgumentException;
    failed =
        zipsFault
            ? Problem.BAD_REQUEST.because(
                "The zip cannot be unpacked: " + Reasons.of(failure) + ".")
            : ProblemException.from(failure);
    return failed;
  }

  /** Some tools write UTF-8 names without saying so. */
  private static String decode(String name) {
    try {
      return UTF_8.newDecoder().decode(DOS.newEncoder().encode(CharBuffer.wrap(name))).toString();
    } catch (CharacterCodingException readRightly) {
      return name;
    }
  }

  /** Drops the segments that could lead out of a folder. */
  private static String confine(String name) {
    String path =
        Stream.of(name.split("/"))
            .filter(segment -> !Set.of("", ".", "..").contains(segment))
            .collect(Collectors.joining("/"));
    return path.isEmpty() ? "unnamed" : path;
  }
}
