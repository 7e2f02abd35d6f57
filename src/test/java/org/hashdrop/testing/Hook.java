package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.hashdrop.content.Json;
import tools.jackson.databind.JsonNode;

/** A webhook on loopback that keeps what it is sent. */
public final class Hook implements AutoCloseable {
  /** In place of a status: no answer, ever. */
  public static final int HANG = -1;

  public record Request(String target, Headers headers, String body, int status) {
    public JsonNode event() {
      return Json.read(Bytes.utf8(body), JsonNode.class);
    }

    public String filename() {
      return event().at("/data/filename").asString();
    }
  }

  private final HttpServer server;
  private final Queue<Request> requests = new ConcurrentLinkedQueue<>();
  private volatile ToIntFunction<String> statusByBody = body -> 204;

  public Hook() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", this::handle);
    server.start();
  }

  private void handle(HttpExchange call) throws IOException {
    String body = new String(call.getRequestBody().readAllBytes(), UTF_8);
    int status = statusByBody.applyAsInt(body);
    requests.add(
        new Request(call.getRequestURI().toString(), call.getRequestHeaders(), body, status));
    if (status != HANG) {
      call.getResponseHeaders().set("Location", "/moved");
      call.sendResponseHeaders(status, -1);
      call.close();
    }
  }

  public String authority() {
    return "127.0.0.1:" + server.getAddress().getPort();
  }

  public String url() {
    return "http://" + authority() + "/hook";
  }

  public void answer(ToIntFunction<String> status) {
    statusByBody = status;
  }

  public List<Request> requests() {
    return List.copyOf(requests);
  }

  public List<Request> accepted() {
    return requests.stream().filter(request -> request.status() / 100 == 2).toList();
  }

  /** Waits for the event of the file with this hash, and returns its data. */
  public JsonNode dataOf(byte[] content) {
    Supplier<Optional<JsonNode>> find =
        () ->
            accepted().stream()
                .map(request -> request.event().get("data"))
                .filter(data -> data.get("sha256").asString().equals(Bytes.sha256(content)))
                .findFirst();
    return Background.soon().until(find::get, Optional::isPresent).orElseThrow();
  }

  public void reset() {
    answer(body -> 204);
    requests.clear();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
