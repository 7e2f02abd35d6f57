package org.hashdrop.http.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.util.concurrent.RateLimiter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.io.PeekedStream;
import org.hashdrop.queue.TransferQueue;
import org.hashdrop.store.ContentTypes;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * One HTTP request and its response, as the routes see them. Nothing is copied to Camel headers.
 */
public final class Call {
  /** Accepts only a plain path as X-Forwarded-Prefix, so that it cannot lead to another host. */
  private static final Pattern PREFIX = Pattern.compile("((?:/[\\w.~%-]+){1,20})/?");

  private final HttpServletRequest request;
  private final HttpServletResponse response;
  private final Transfer transfer;
  private final String routePath;
  private final Map<String, String> query;
  private InputStream body;

  Call(HttpServletRequest request, HttpServletResponse response, String routePath) {
    this.request = request;
    this.response = response;
    this.transfer = Transfer.of(request);
    this.body = transfer.input();
    this.routePath = routePath;
    this.query = UrlText.query(request.getQueryString());
  }

  /** The request's path without the service's prefix, still percent-encoded. */
  public static String rawPath(HttpServletRequest request) {
    String uri = request.getRequestURI();
    return uri.substring(Math.min(uri.length(), request.getContextPath().length()));
  }

  /**
   * The relative path from the request's URL to the service's root. It works under any proxy
   * prefix.
   */
  @Internal
  public static String relativeRoot(HttpServletRequest request) {
    int depth = CharMatcher.is('/').countIn(rawPath(request)) - 1;
    return depth > 0 ? "../".repeat(depth) : "./";
  }

  /** One of the service's paths, as the client must ask for it. */
  @Internal
  public String publicPath(String path) {
    Matcher forwarded = PREFIX.matcher(requireNonNullElse(header("X-Forwarded-Prefix"), ""));
    return (forwarded.matches() ? forwarded.group(1) : request.getContextPath()) + path;
  }

  public HttpServletRequest request() {
    return request;
  }

  public Transfer transfer() {
    return transfer;
  }

  public boolean isHead() {
    return request.getMethod().equals("HEAD");
  }

  /** What follows the route's own path and a slash, decoded. */
  public String rest() {
    String path = rawPath(request);
    if (!(path + "/").startsWith(routePath + "/")) {
      throw Problem.NOT_FOUND.because("There is no such route.");
    }
    return UrlText.decode(path.substring(Math.min(path.length(), routePath.length() + 1)));
  }

  public @Nullable String query(String name) {
    return query.get(name);
  }

  /** A header, with its repeats joined by commas. */
  public @Nullable String header(String name) {
    List<String> values = Collections.list(request.getHeaders(name));
    return values.isEmpty() ? null : String.join(", ", values);
  }

  /** The body's declared length, or {@link Sizes#UNKNOWN} if it has none. */
  public long bodyLength() {
    return transfer.declaredLength();
  }

  /** The body's declared type, without parameters and in lower case. */
  public String mediaType() {
    return mediaTypeOf(request);
  }

  static String mediaTypeOf(HttpServletRequest request) {
    return ContentTypes.essence(requireNonNullElse(request.getHeader("Content-Type"), ""));
  }

  boolean hasLongBody() {
    return !Set.of("GET", "HEAD").contains(request.getMethod())
        && (bodyLength() == Sizes.UNKNOWN || bodyLength() > Transfer.BRIEF_BYTES);
  }

  /**
   * Waits for a transfer slot for a download of this size. Call it before the content is opened.
   */
  public void awaitTurnToSend(long size) {
    if (size > Transfer.BRIEF_BYTES) {
      awaitLongTurn();
    }
  }

  /** Waits for one of the slots for long transfers, which uploads and downloads share. */
  public void awaitLongTurn() {
    transfer.become(TransferQueue.Kind.LONG);
  }

  public InputStream body() {
    return body;
  }

  /** The body's first bytes, which {@link #body} will then give again. */
  public byte[] peek(int count) throws IOException {
    PeekedStream peeked = PeekedStream.of(body, count);
    body = peeked.whole();
    return peeked.first();
  }

  /** A field that came after the body. Call it once the body has been read. */
  public @Nullable String trailer(String name) {
    Map<String, String> trailers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    trailers.putAll(request.isTrailerFieldsReady() ? request.getTrailerFields() : Map.of());
    return trailers.get(name);
  }

  /** The first value of each header. */
  public Map<String, String> headers() {
    return headersOf(request);
  }

  static Map<String, String> headersOf(HttpServletRequest request) {
    return Collections.list(request.getHeaderNames()).stream()
        .collect(Collectors.toMap(name -> name, request::getHeader, (first, later) -> first));
  }

  public Map<String, String> queries() {
    return Collections.unmodifiableMap(query);
  }

  public Call status(int status) {
    response.setStatus(status);
    return this;
  }

  public Call set(String header, Object value) {
    response.setHeader(header, value.toString());
    return this;
  }

  public Call add(String header, String value) {
    response.addHeader(header, value);
    return this;
  }

  public Call setDate(String header, Instant time) {
    response.setDateHeader(header, time.toEpochMilli());
    return this;
  }

  /**
   * The body as a JSON object of up to {@code most} bytes.
   *
   * @param members what its members are called in an error, such as "claims"
   */
  @Internal
  public ObjectNode readJson(int most, String members, String example) throws IOException {
    byte[] json = body.readNBytes(most + 1);
    if (json.length > most) {
      throw Problem.BAD_PARAMETER.because(
          "The " + members + " are larger than " + Sizes.describe(most) + ".");
    }
    try {
      return requireNonNull(Json.read(json, ObjectNode.class));
    } catch (RuntimeException notAnObject) {
      throw Problem.BAD_PARAMETER.because(
          "The body must be a JSON object, such as " + example + ".");
    }
  }

  public void sendJson(Object value) throws IOException {
    transfer.answerEarly();
    byte[] json = (Json.write(value) + "\n").getBytes(UTF_8);
    set("Content-Type", "application/json")
        .set("Content-Length", json.length)
        .set("Cache-Control", "no-store");
    transfer.output().write(json);
  }

  /**
   * As {@link #sendLines}, for rows that are expensive to start, and so are requested only once a
   * transfer slot is free.
   */
  @Internal
  public void sendLinesOf(Supplier<Stream<?>> rows) throws IOException {
    transfer.become(TransferQueue.Kind.LISTING);
    sendLines(rows.get());
  }

  /** Sends one JSON line for each row, as the client reads. A failure drops the connection. */
  public void sendLines(Stream<?> rows) throws IOException {
    transfer.become(TransferQueue.Kind.LISTING);
    set("Content-Type", "application/x-ndjson").set("Cache-Control", "no-store");
    OutputStream out = transfer.output();
    try {
      for (Iterator<?> next = rows.iterator(); !isHead() && next.hasNext(); ) {
        out.write((Json.write(next.next()) + "\n").getBytes(UTF_8));
      }
    } catch (ProblemException e) {
      // HTTP/1.0, which some proxies speak, cannot tell a dropped connection from the end.
      if (response.isCommitted() && request.getProtocol().equals("HTTP/1.0")) {
        out.write(ProblemBody.json(e.problem(), e.detail()));
        response.flushBuffer();
      }
      throw e;
    }
  }

  /**
   * Returns a callback for a search that may find nothing for a long time. It sends an empty line
   * every 10 seconds to prevent proxy timeouts, and throws if the client has disconnected.
   */
  @Internal
  public Runnable keepAlive() {
    RateLimiter due = RateLimiter.create(1.0 / 10);
    var unused = due.tryAcquire();
    return () -> {
      try {
        if (due.tryAcquire()) {
          transfer.output().write('\n');
          response.flushBuffer();
        }
      } catch (IOException clientLeft) {
        throw new UncheckedIOException(clientLeft);
      }
    };
  }

  /**
   * The stream for a response of unknown length. A failure after its first bytes drops the
   * connection.
   */
  @Internal
  public OutputStream output() {
    return transfer.output();
  }

  /** Sends {@code bytes} as the body and closes them. */
  public void send(InputStream bytes) throws IOException {
    try (bytes) {
      transfer.send(bytes);
    } catch (ProblemException e) {
      // Damaged content always shows as a truncated response, whatever the file's size, so that it
      // does not look like an outage.
      if (e.problem() == Problem.DAMAGED && !"0".equals(response.getHeader("Content-Length"))) {
        response.flushBuffer();
      }
      throw e;
    }
  }
}
