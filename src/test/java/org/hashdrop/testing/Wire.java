package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A bare connection to the service, for requests that stall, break off or are malformed. */
public final class Wire implements AutoCloseable {
  private final Socket socket;
  private final InputStream in;

  public Wire(int port) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(90_000);
    in = new BufferedInputStream(socket.getInputStream());
  }

  /** Sends a request line and whole header lines. Host is added unless given. */
  public Wire request(String method, String target, String... headers) throws IOException {
    String lines = Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining());
    String host = lines.startsWith("Host:") ? "" : "Host: localhost\r\n";
    return write(
        (method + " " + target + " HTTP/1.1\r\n" + host + lines + "\r\n").getBytes(ISO_8859_1));
  }

  public Wire write(byte[] bytes) throws IOException {
    return write(bytes, 0, bytes.length);
  }

  public Wire write(byte[] bytes, int from, int to) throws IOException {
    socket.getOutputStream().write(bytes, from, to - from);
    return this;
  }

  /** Sends the next {@code count} bytes of {@code source}. */
  public Wire write(InputStream source, int count) throws IOException {
    for (int left = count; left > 0; left -= 32 * 1024) {
      write(source.readNBytes(Math.min(left, 32 * 1024)));
    }
    return this;
  }

  public Wire stopSending() throws IOException {
    socket.shutdownOutput();
    return this;
  }

  public InputStream input() {
    return in;
  }

  /** Reads the next status line and headers, and leaves the body. */
  public Answer head() throws IOException {
    return read(false);
  }

  /** Reads the next answer, interim or final, with as much body as Content-Length says. */
  public Answer answer() throws IOException {
    return read(true);
  }

  private Answer read(boolean withBody) throws IOException {
    int status = Integer.parseInt(line().substring(9, 12));
    Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String line = line(); !line.isEmpty(); line = line()) {
      String[] sides = line.split(":", 2);
      headers.computeIfAbsent(sides[0], name -> new ArrayList<>()).add(sides[1].strip());
    }
    int length =
        withBody
            ? Integer.parseInt(headers.getOrDefault("Content-Length", List.of("0")).get(0))
            : 0;
    return new Answer(status, headers, in.readNBytes(length));
  }

  private String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException("the connection ended after \"" + line + "\"");
      }
      line.append((char) next);
    }
    return line.toString().strip();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
