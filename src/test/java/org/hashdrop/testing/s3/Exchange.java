package org.hashdrop.testing.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** One HTTP request on a connection, read as far as the end of its headers. */
final class Exchange {
  final String method;
  final String bucket;
  final Call call;
  private final Socket socket;
  private final InputStream in;

  /** Waits for the connection's next request. Throws EOFException if the client has left. */
  Exchange(Socket socket, InputStream in) throws IOException {
    this.socket = socket;
    this.in = in;
    socket.setSoTimeout(0);
    String[] start = line(in).split(" ", 3);
    if (start.length < 3 || !start[1].startsWith("/")) {
      throw new IOException("Not an HTTP request");
    }
    Map<String, String> headers = new HashMap<>();
    for (String line = line(in); !line.isEmpty(); line = line(in)) {
      putHeader(headers, line);
    }
    String[] target = start[1].split("\\?", 2);
    Map<String, String> query = new HashMap<>();
    if (target.length > 1) {
      for (String parameter : target[1].split("&", -1)) {
        String[] pair = parameter.split("=", 2);
        query.put(decode(pair[0]), pair.length > 1 ? decode(pair[1]) : "");
      }
    }
    String[] path = target[0].split("/", 3);
    String key = path.length > 2 ? decode(path[2]) : "";
    method = start[0];
    bucket = path[1];
    Op op =
        key.isEmpty()
            ? bucketOp(method, query)
            : objectOp(method, query, headers.containsKey("x-amz-copy-source"));
    call = new Call(op, key, Map.copyOf(query), Map.copyOf(headers));
  }

  private static Op bucketOp(String method, Map<String, String> query) {
    return switch (method) {
      case "HEAD" -> Op.HEAD_BUCKET;
      case "POST" -> query.containsKey("delete") ? Op.DELETE_OBJECTS : Op.OTHER;
      case "GET" -> {
        if (query.containsKey("uploads")) {
          yield Op.LIST_UPLOADS;
        }
        yield query.containsKey("list-type") ? Op.LIST_OBJECTS : Op.OTHER;
      }
      default -> Op.OTHER;
    };
  }

  private static Op objectOp(String method, Map<String, String> query, boolean copy) {
    if (Stream.of("acl", "tagging", "attributes", "retention", "legal-hold")
        .anyMatch(query::containsKey)) {
      return Op.OTHER;
    }
    if (query.containsKey("uploadId")) {
      return switch (method) {
        case "PUT" -> copy ? Op.UPLOAD_PART_COPY : Op.UPLOAD_PART;
        case "POST" -> Op.COMPLETE_UPLOAD;
        case "GET" -> Op.LIST_PARTS;
        case "DELETE" -> Op.ABORT_UPLOAD;
        default -> Op.OTHER;
      };
    }
    return switch (method) {
      case "PUT" -> copy ? Op.COPY_OBJECT : Op.PUT_OBJECT;
      case "POST" -> query.containsKey("uploads") ? Op.CREATE_UPLOAD : Op.OTHER;
      case "GET" -> Op.GET_OBJECT;
      case "HEAD" -> Op.HEAD_OBJECT;
      case "DELETE" -> Op.DELETE_OBJECT;
      default -> Op.OTHER;
    };
  }

  /** Like AWS, reads an unescaped plus as a space, even in a path. */
  static String decode(String text) {
    return URLDecoder.decode(text, UTF_8);
  }

  static void putHeader(Map<String, String> headers, String line) throws IOException {
    String[] pair = line.split(":", 2);
    if (pair.length < 2) {
      throw new IOException("Not a header: " + line);
    }
    headers.merge(pair[0].toLowerCase(Locale.ROOT), pair[1].trim(), (a, b) -> a + "," + b);
  }

  static String line(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        throw new EOFException();
      }
      if (c != '\r') {
        line.append((char) c);
      }
    }
    return line.toString();
  }

  long length() {
    return Long.parseLong(call.headers().getOrDefault("content-length", "0"));
  }

  /** Reads this much of the body. Throws EOFException if the client sends less. */
  byte[] read(long length, Duration idleCut, LongAdder received) throws IOException {
    if (call.header("transfer-encoding") != null
        || (call.op().carriesContent() && call.header("content-length") == null)) {
      throw Refusal.violation(411, "MissingContentLength", "A body needs a Content-Length");
    }
    Refusal.requireAtMost(length, Integer.MAX_VALUE - 8, "NotImplemented", "A body held in memory");
    if ("100-continue".equalsIgnoreCase(call.header("expect"))) {
      socket.getOutputStream().write("HTTP/1.1 100 Continue\r\n\r\n".getBytes(ISO_8859_1));
    }
    socket.setSoTimeout(Math.toIntExact(idleCut.toMillis()));
    byte[] body = new byte[(int) length];
    int filled = 0;
    try {
      while (filled < body.length) {
        int count = in.read(body, filled, body.length - filled);
        if (count < 0) {
          throw new EOFException();
        }
        filled += count;
        received.add(count);
      }
    } catch (SocketTimeoutException e) {
      throw Refusal.violation(400, "RequestTimeout", "The body stalled for " + idleCut);
    }
    return body;
  }

  /** Sends the response's head, followed by these bytes in place of its body. */
  void send(Response response, Blob body) throws IOException {
    OutputStream out = new BufferedOutputStream(socket.getOutputStream());
    out.write(response.head());
    if (!method.equals("HEAD")) {
      body.writeTo(out::write);
    }
    out.flush();
  }

  boolean isCut() {
    return socket.isClosed();
  }
}
