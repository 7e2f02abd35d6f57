package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A program that listens on a loopback port, with its output in a file. */
public final class Daemon implements AutoCloseable {
  private final Process process;
  private final Path log;

  public Daemon(int port, Path log, String program, String... arguments) throws IOException {
    this.log = log;
    List<String> command =
        Stream.concat(Stream.of(Programs.find(program)), Stream.of(arguments)).toList();
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    soon()
        .failFast(() -> assertThat(process.isAlive()).as(this::log).isTrue())
        .ignoreException(ConnectException.class)
        .untilAsserted(() -> new Socket(InetAddress.getLoopbackAddress(), port).close());
  }

  public static int freePort() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return free.getLocalPort();
    }
  }

  public String log() {
    return org.assertj.core.util.Files.contentOf(log.toFile(), ISO_8859_1);
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
  }
}
