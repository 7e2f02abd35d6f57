package org.hashdrop.model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.Optional;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hashdrop.testing.Background;

/**
 * Stands between one node and a store on plain HTTP. It can hold the calls about one content until
 * they are let through one by one, keep a call for later, and cut the node off as a kill would.
 */
final class Relay implements AutoCloseable {
  private static final Pattern LENGTH = Pattern.compile("(?im)^content-length: *(\\d+)");
  private static final String REFUSAL = "HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n";

  private enum Fate {
    PASS,
    CUT,
    REFUSE
  }

  /** A request that waits in the relay. */
  final class Call {
    final String line;
    private final byte[] bytes;
    private final CompletableFuture<Fate> fate = new CompletableFuture<>();
    private final CompletableFuture<Void> answered = new CompletableFuture<>();

    private Call(String line, byte[] bytes) {
      this.line = line;
      this.bytes = bytes;
    }

    /** Content has no slash in its key. */
    boolean deletesContent() {
      return line.matches("DELETE /[^/]+/[0-9a-f]{64}[^/?]*[? ].*");
    }

    /** Such as "PUT mark-". */
    String kind() {
      String about =
          Stream.of("mark-", ".ended", "event-", "holds", "names", "suspect")
              .filter(line::contains)
              .findFirst()
              .orElse("content");
      return (line.contains("list-type") ? "LIST" : line.split(" ", 2)[0]) + " " + about;
    }

    /** Returns once the store has answered. */
    void pass() {
      fate.complete(Fate.PASS);
      answered.orTimeout(1, TimeUnit.MINUTES).join();
    }

    /** The node loses its connection, and the request stays on its way until {@link #land}. */
    void delay() {
      fate.complete(Fate.CUT);
    }

    /** Returns the store's status. */
    int land() throws IOException {
      try (Socket late = new Socket(store.getHost(), store.getPort())) {
        late.getOutputStream().write(bytes);
        return Integer.parseInt(
            new String(late.getInputStream().readNBytes(12), ISO_8859_1).substring(9));
      }
    }
  }

  private final ServerSocket server = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
  private final URI store;
  private final CompletableFuture<?> acceptor;
  private final BlockingDeque<Call> waiting = new LinkedBlockingDeque<>();
  private String held;
  private boolean killed;

  Relay(URI store) throws IOException {
    this.store = store;
    acceptor = Background.start(this::accept);
  }

  String endpoint() {
    return "http://127.0.0.1:" + server.getLocalPort();
  }

  /** From now on, calls whose URL has this text wait. */
  synchronized void hold(String text) {
    held = text;
  }

  /** Null once the node is no longer busy. */
  Call next(BooleanSupplier busy) throws InterruptedException {
    Call call = waiting.poll();
    while (call == null && busy.getAsBoolean()) {
      call = waiting.poll(2, TimeUnit.MILLISECONDS);
    }
    return call;
  }

  void putBack(Call call) {
    waiting.addFirst(call);
  }

  /** No further call of the node reaches the store, which is all that a store sees of a kill. */
  synchronized void kill() {
    killed = true;
    letGo();
  }

  synchronized void letGo() {
    held = null;
    for (Call call = waiting.poll(); call != null; call = waiting.poll()) {
      call.fate.complete(killed ? Fate.REFUSE : Fate.PASS);
    }
  }

  synchronized void revive() {
    killed = false;
  }

  private synchronized void admit(Call call) {
    if (held != null && !killed && call.line.contains(held)) {
      waiting.add(call);
    } else {
      call.fate.complete(killed ? Fate.REFUSE : Fate.PASS);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A connection ends when either side closes.
  private Void accept() throws IOException {
    while (!server.isClosed()) {
      Socket node = server.accept();
      Socket target = new Socket(store.getHost(), store.getPort());
      node.setTcpNoDelay(true);
      target.setTcpNoDelay(true);
      AtomicReference<Call> current = new AtomicReference<>();
      Background.start(() -> relayRequests(node, target, current));
      Background.start(() -> relayAnswers(target, node, current));
    }
    return null;
  }

  private Void relayRequests(Socket node, Socket target, AtomicReference<Call> current)
      throws IOException {
    try (node;
        target) {
      InputStream in = new BufferedInputStream(node.getInputStream());
      while (true) {
        Call call = read(in);
        current.set(call);
        admit(call);
        switch (call.fate.join()) {
          case PASS -> target.getOutputStream().write(call.bytes);
          case REFUSE -> node.getOutputStream().write(REFUSAL.getBytes(ISO_8859_1));
          case CUT -> {
            return null;
          }
        }
      }
    } finally {
      Optional.ofNullable(current.get()).ifPresent(call -> call.answered.complete(null));
    }
  }

  private Call read(InputStream in) throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
      int next = in.read();
      if (next < 0) {
        throw new EOFException();
      }
      head.append((char) next);
    }
    Matcher length = LENGTH.matcher(head);
    ByteArrayOutputStream request = new ByteArrayOutputStream();
    request.write(head.toString().getBytes(ISO_8859_1));
    request.write(in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0));
    return new Call(head.substring(0, head.indexOf("\r\n")), request.toByteArray());
  }

  private static Void relayAnswers(Socket target, Socket node, AtomicReference<Call> current)
      throws IOException {
    try (node;
        target) {
      byte[] bytes = new byte[16 * 1024];
      for (int count; (count = target.getInputStream().read(bytes)) >= 0; ) {
        current.get().answered.complete(null);
        node.getOutputStream().write(bytes, 0, count);
      }
    }
    return null;
  }

  @Override
  public void close() throws IOException {
    kill();
    server.close();
    acceptor.cancel(false);
  }
}
