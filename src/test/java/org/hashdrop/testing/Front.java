package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ServerSocketFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;

/**
 * A server on loopback that answers some requests by a script, and passes the others to another
 * port.
 */
public final class Front implements AutoCloseable {
  /** Is given a request's line and headers. Returns false to pass the request on. */
  public interface Script {
    boolean answer(String head, Socket client) throws Exception;
  }

  private final ServerSocket server;
  private final int behind;
  private final List<String> heads = new CopyOnWriteArrayList<>();
  private volatile Duration ahead = Duration.ZERO;
  private volatile Script script = (head, client) -> false;

  /** {@code tls} is null for plain HTTP. */
  public Front(SSLContext tls, int behind) throws IOException {
    this.behind = behind;
    server =
        (tls == null ? ServerSocketFactory.getDefault() : tls.getServerSocketFactory())
            .createServerSocket(0, 200, InetAddress.getLoopbackAddress());
    var unused =
        Background.start(
            () -> {
              while (true) {
                Socket client = server.accept();
                var ignored = Background.start(() -> serve(client));
              }
            });
  }

  public String url() {
    return (server instanceof SSLServerSocket ? "https" : "http")
        + "://127.0.0.1:"
        + server.getLocalPort();
  }

  public void follow(Script next) {
    script = next;
  }

  /** Dates every answer as by a clock that is this far ahead. */
  public void dateBy(Duration skew) {
    ahead = skew;
  }

  private String date() {
    return "Date: "
        + DateTimeFormatter.RFC_1123_DATE_TIME.format(
            Instant.now().plus(ahead).atZone(ZoneOffset.UTC))
        + "\r\n";
  }

  public List<String> heads() {
    return heads;
  }

  public static void write(Socket client, String text) throws IOException {
    client.getOutputStream().write(Bytes.utf8(text));
  }

  /** Returns true, as a script does that has answered. */
  public boolean reply(Socket client, int status, String body) throws IOException {
    write(
        client,
        "HTTP/1.1 %d X\r\nConnection: close\r\n%sContent-Length: %d\r\n\r\n%s"
            .formatted(status, date() + "x-amz-request-id: REQ-7\r\n", body.length(), body));
    return true;
  }

  public boolean refuse(Socket client, int status, String code, String message) throws IOException {
    return reply(
        client,
        status,
        "<Error><Code>%s</Code><Message>%s</Message></Error>".formatted(code, message));
  }

  public static String body(String head, Socket client) throws IOException {
    Matcher length = Pattern.compile("(?i)content-length: (\\d+)").matcher(head);
    return new String(
        client.getInputStream().readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0),
        UTF_8);
  }

  private Void serve(Socket client) throws Exception {
    try (client) {
      String head = upTo("\r\n\r\n", client.getInputStream());
      heads.add(head);
      if (!script.answer(head, client)) {
        pass(head, client);
      }
    }
    return null;
  }

  private void pass(String head, Socket client) throws IOException {
    try (Socket onward = new Socket(InetAddress.getLoopbackAddress(), behind)) {
      write(
          onward,
          head.replaceAll("(?i)connection: .*\r\n", "")
              .replaceFirst("\r\n", "\r\nConnection: close\r\n"));
      var unused =
          Background.start(() -> client.getInputStream().transferTo(onward.getOutputStream()));
      write(
          client,
          upTo("\r\n\r\n", onward.getInputStream())
              .replaceAll("(?im)^date: .*\r\n", "")
              .replaceFirst("\r\n", "\r\nConnection: close\r\n" + date()));
      onward.getInputStream().transferTo(client.getOutputStream());
    }
  }

  private static String upTo(String end, InputStream in) throws IOException {
    StringBuilder text = new StringBuilder();
    while (text.indexOf(end) < 0) {
      int next = in.read();
      if (next < 0) {
        throw new EOFException();
      }
      text.append((char) next);
    }
    return text.toString();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
