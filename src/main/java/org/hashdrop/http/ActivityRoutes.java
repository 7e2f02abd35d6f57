package org.hashdrop.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.camel.CamelContext;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.util.function.ThrowingConsumer;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.CallEngine;
import org.hashdrop.settings.UserCamel;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;

/**
 * The routes for operators. They are added after the user's routes, because a user's route with the
 * same path takes precedence.
 */
@HttpComponent
final class ActivityRoutes {
  private static final Logger log = LoggerFactory.getLogger(ActivityRoutes.class);

  private final CamelContext camel;
  private final CallEngine engine;
  private final ActivityRequests activity;
  private final EventRequests events;
  private final InboxListing inboxes;

  ActivityRoutes(
      CamelContext camel,
      CallEngine engine,
      ActivityRequests activity,
      EventRequests events,
      InboxListing inboxes) {
    this.inboxes = inboxes;
    this.events = events;
    this.camel = camel;
    this.engine = engine;
    this.activity = activity;
  }

  @EventListener(UserCamel.RoutesLoaded.class)
  void add() throws Exception {
    RouteBuilder.addRoutes(
        camel,
        routes -> {
          routes.errorHandler(routes.noErrorHandler());
          on(routes, "GET", "/activity", activity::search);
          on(routes, "GET", "/activity/days", activity::days);
          on(routes, "GET", "/activity/waiting/*", events::list);
          on(routes, "DELETE", "/activity/waiting/*", events::giveUp);
          on(routes, "POST", "/activity/replay", events::replay);
          on(routes, "GET", "/inboxes", inboxes::list);
        });
  }

  private void on(
      RouteBuilder routes,
      String method,
      String path,
      ThrowingConsumer<Call, IOException> handler) {
    engine
        .claim(method, path)
        .ifPresentOrElse(
            uri ->
                routes
                    .from(uri)
                    .routeId(method + " " + path)
                    .process(HttpRoutes.run(call -> serve(call, handler))),
            () ->
                log.warn(
                    "A route of yours has the path {}, so Hashdrop's own {} route for that path is disabled.",
                    path,
                    method));
  }

  private static void serve(Call call, ThrowingConsumer<Call, IOException> handler)
      throws IOException {
    // Fails if the path is encoded differently, because the access check did not then treat it as
    // an activity route.
    call.rest();
    try {
      handler.accept(call);
    } catch (UncheckedIOException clientLeft) {
      throw requireNonNull(clientLeft.getCause());
    }
  }
}
