package org.hashdrop.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/** A real clamd, whose one signature is a harmless marker. */
public final class Clamd implements AutoCloseable {
  public static final String FINDING = "Hashdrop.Test.Marker";
  private static final byte[] MARKER =
      Bytes.utf8("a marker that stands for a virus in these tests");

  private final int port = Daemon.freePort();
  private final Path socket;
  private final Daemon daemon;

  public Clamd(Path state, String... options) throws IOException {
    Path signatures = Files.createDirectories(state.resolve("signatures"));
    socket = state.resolve("clamd.socket");
    Files.writeString(
        signatures.resolve("test.ndb"),
        FINDING + ":0:*:" + HexFormat.of().formatHex(MARKER) + "\n");
    Path config =
        Files.writeString(
            state.resolve("clamd.conf"),
            "Foreground yes\nTCPAddr 127.0.0.1\nTCPSocket %d\nLocalSocket %s\nDatabaseDirectory %s\nTemporaryDirectory %s\n%s\n"
                .formatted(port, socket, signatures, state, String.join("\n", options)));
    daemon = new Daemon(port, state.resolve("clamd.log"), "clamd", "-c", config.toString());
  }

  public String address() {
    return "127.0.0.1:" + port;
  }

  public Path socket() {
    return socket;
  }

  /** Fresh bytes that end in the marker. */
  public static byte[] infected(int size) {
    byte[] file = Bytes.fresh(size);
    System.arraycopy(MARKER, 0, file, size - MARKER.length, MARKER.length);
    return file;
  }

  @Override
  public void close() {
    daemon.close();
  }
}
