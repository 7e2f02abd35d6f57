package org.hashdrop.memory;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.hashdrop.content.Digests;
import org.hashdrop.content.Sha256;
import org.jspecify.annotations.Nullable;

/**
 * The checksums of a buffer. Bytes are added to them just before they are paged out, and the
 * remaining bytes when a checksum is requested. So checksums do not slow the reading thread, and no
 * swap object has to be read back for them.
 *
 * <p>Each method is given the buffer's spans from the first on.
 */
final class Checksums {
  private final CRC32C crc = new CRC32C();

  @GuardedBy("this")
  private final Tap crcTap = new Tap(crc::update);

  @GuardedBy("this")
  private final Map<MessageDigest, Tap> taps = new HashMap<>();

  @GuardedBy("this")
  private final Map<String, MessageDigest> byAlgorithm = new HashMap<>();

  @GuardedBy("this")
  private @Nullable Sha256 known;

  /** Feeds each byte to one checksum exactly once, in order. */
  private static final class Tap {
    private final Consumer<ByteBuffer> reader;
    private long seen;

    Tap(Consumer<ByteBuffer> reader) {
      this.reader = reader;
    }

    void catchUp(List<Span> spans) {
      for (Span span : spans) {
        if (seen < span.end()) {
          span.show(seen, reader);
          seen = span.end();
        }
      }
    }
  }

  synchronized void track(MessageDigest digest) {
    tap(digest);
  }

  synchronized void track(String algorithm) {
    tap(digestOf(algorithm));
  }

  synchronized void catchUpAll(List<Span> spans) {
    crcTap.catchUp(spans);
    taps.values().forEach(tap -> tap.catchUp(spans));
  }

  synchronized void update(MessageDigest digest, List<Span> spans) {
    tap(digest).catchUp(spans);
  }

  synchronized void know(Sha256 sha256) {
    known = sha256;
  }

  synchronized byte[] digest(String algorithm, List<Span> spans) {
    if (known != null && algorithm.equals("SHA-256")) {
      return HexFormat.of().parseHex(known.hex());
    }
    MessageDigest digest = digestOf(algorithm);
    update(digest, spans);
    return Digests.copy(digest).digest();
  }

  synchronized long crc32c(List<Span> spans) {
    crcTap.catchUp(spans);
    return crc.getValue();
  }

  @GuardedBy("this")
  private Tap tap(MessageDigest digest) {
    return taps.computeIfAbsent(digest, unused -> new Tap(digest::update));
  }

  @GuardedBy("this")
  private MessageDigest digestOf(String algorithm) {
    return byAlgorithm.computeIfAbsent(algorithm, Digests::of);
  }
}
