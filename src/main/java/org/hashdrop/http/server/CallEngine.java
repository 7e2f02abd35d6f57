package org.hashdrop.http.server;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.component.platform.http.PlatformHttpEndpoint;
import org.apache.camel.component.platform.http.spi.PlatformHttpConsumer;
import org.apache.camel.component.platform.http.springboot.SpringBootPlatformHttpConsumer;
import org.apache.camel.component.platform.http.springboot.SpringBootPlatformHttpEngine;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.queue.TransferQueue;
import org.jspecify.annotations.Nullable;
import org.springframework.util.AntPathMatcher;
import org.springframework.util.PathMatcher;

/**
 * The engine behind {@code platform-http}. An endpoint made by {@link #endpoint} gets a {@link
 * Call} as its body, on the request's own thread. Camel's stock binding reads bodies into memory,
 * and copies a request's headers and query into the message.
 */
public final class CallEngine extends SpringBootPlatformHttpEngine {
  private static final PathMatcher PATHS = new AntPathMatcher();

  private final Set<String> patternsOfUsers = ConcurrentHashMap.newKeySet();
  private final Map<String, Boolean> claimed = new ConcurrentHashMap<>();
  private final Set<String> ownPaths = ConcurrentHashMap.newKeySet();
  private final Transfers transfers;
  private final ServletContainer server;

  CallEngine(int port, Transfers transfers, ServletContainer server) {
    super(port, Runnable::run);
    this.transfers = transfers;
    this.server = server;
  }

  /** The URI of an endpoint for {@code path} and everything below it. */
  public String endpoint(String methods, String path) {
    ownPaths.add(path);
    return "platform-http:" + path + "?matchOnUriPrefix=true&httpMethodRestrict=" + methods;
  }

  /**
   * The URI of an endpoint for {@code pattern}, or empty if a user's route already has that path. A
   * pattern that ends in "/*" matches the path before that suffix and everything below it.
   */
  @Internal
  public Optional<String> claim(String methods, String pattern) {
    String path = pattern.replace("/*", "");
    boolean withRest = !path.equals(pattern);
    String top = path.replaceFirst("(?<=.)/.*", "");
    if (patternsOfUsers.stream()
        .filter(theirs -> (theirs + "/").startsWith(top + "/"))
        .anyMatch(
            theirs -> PATHS.match(theirs, path) || (withRest && theirs.startsWith(path + "/")))) {
      return Optional.empty();
    }
    ownPaths.add(path);
    claimed.put(path, withRest);
    return Optional.of(
        "platform-http:"
            + path
            + "?matchOnUriPrefix="
            + withRest
            + "&httpMethodRestrict="
            + methods);
  }

  /** True if a request for this path goes to an endpoint from {@link #claim}. */
  @Internal
  public boolean isClaimed(String rawPath) {
    return claimed.entrySet().stream()
        .anyMatch(
            ours ->
                rawPath.equals(ours.getKey())
                    || (ours.getValue() && rawPath.startsWith(ours.getKey() + "/")));
  }

  @Override
  public PlatformHttpConsumer createConsumer(PlatformHttpEndpoint endpoint, Processor route) {
    if (ownPaths.contains(endpoint.getPath())) {
      return new CallConsumer(endpoint, route);
    }
    String path = "/" + endpoint.getPath().replaceAll("^/+|/+$", "");
    patternsOfUsers.add(endpoint.isMatchOnUriPrefix() ? path + "/**" : path);
    return new UserRouteConsumer(endpoint, route, transfers, server);
  }

  private final class CallConsumer extends SpringBootPlatformHttpConsumer {
    CallConsumer(PlatformHttpEndpoint endpoint, Processor route) {
      super(endpoint, route, Runnable::run);
    }

    /** Returns null, which tells Spring that the request has been answered. */
    @Override
    public @Nullable CompletableFuture<Void> service(
        HttpServletRequest request, HttpServletResponse response) {
      Call call = new Call(request, response, getEndpoint().getPath());
      try {
        transfers
            .queue()
            .enter(
                call.transfer(),
                call.hasLongBody() ? TransferQueue.Kind.LONG : TransferQueue.Kind.BRIEF);
        try {
          run(call);
        } finally {
          transfers.queue().leave(call.transfer());
        }
      } catch (IOException clientLeft) {
        call.transfer().drop();
      } catch (Exception e) {
        // Spring would mistake a connection reset by the store for one by the client, and send an
        // empty 200.
        request.setAttribute(ProblemBody.ERROR, ProblemException.from(e));
      }
      return null;
    }

    private void run(Call call) throws Exception {
      Exchange exchange = getEndpoint().createExchange();
      exchange.getMessage().setBody(call);
      getProcessor().process(exchange);
      if (exchange.getException() != null) {
        throw exchange.getException();
      }
    }
  }
}
