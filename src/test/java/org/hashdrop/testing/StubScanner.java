package org.hashdrop.testing;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.function.Function;

/** Speaks clamd's INSTREAM on loopback, for answers that a real one cannot be made to give. */
public final class StubScanner implements AutoCloseable {
  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());

  /** {@code verdict} gives what follows "stream: " for a file's bytes. */
  public StubScanner(Function<byte[], String> verdict) throws IOException {
    var unused =
        Background.start(
            () -> {
              while (true) {
                try (Socket client = server.accept()) {
                  DataInputStream in = new DataInputStream(client.getInputStream());
                  in.skipNBytes("zINSTREAM\0".length());
                  ByteArrayOutputStream file = new ByteArrayOutputStream();
                  for (int piece = in.readInt(); piece > 0; piece = in.readInt()) {
                    file.write(in.readNBytes(piece));
                  }
                  client
                      .getOutputStream()
                      .write(Bytes.utf8("stream: " + verdict.apply(file.toByteArray()) + "\0"));
                }
              }
            });
  }

  public String address() {
    return "127.0.0.1:" + server.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
