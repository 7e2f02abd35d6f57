package org.hashdrop.http;

import java.io.IOException;
import java.util.function.Function;
import org.apache.camel.Predicate;
import org.apache.camel.Processor;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.model.RouteDefinition;
import org.apache.camel.util.function.ThrowingConsumer;
import org.hashdrop.http.access.CallerDescription;
import org.hashdrop.http.access.GrantRequests;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.CallEngine;

/** The HTTP routes for files. Uploads go on to the routes in routes/ingest.yaml. */
@HttpComponent
final class HttpRoutes extends RouteBuilder {
  private final CallEngine engine;
  private final UploadRequests uploads;
  private final ChunkRequests chunks;
  private final Deletions deletions;
  private final Downloads downloads;
  private final FolderDownloads folders;
  private final LinkRedirects links;
  private final Listings listings;
  private final TusProtocol tus;
  private final GrantRequests grants;
  private final CallerDescription caller;

  HttpRoutes(
      CallEngine engine,
      UploadRequests uploads,
      ChunkRequests chunks,
      Deletions deletions,
      Downloads downloads,
      FolderDownloads folders,
      LinkRedirects links,
      Listings listings,
      TusProtocol tus,
      GrantRequests grants,
      CallerDescription caller) {
    this.caller = caller;
    this.grants = grants;
    this.engine = engine;
    this.uploads = uploads;
    this.chunks = chunks;
    this.deletions = deletions;
    this.downloads = downloads;
    this.folders = folders;
    this.links = links;
    this.listings = listings;
    this.tus = tus;
  }

  @Override
  public void configure() {
    // Exceptions propagate to the server, which turns them into Problem responses.
    errorHandler(noErrorHandler());

    // spotless:off
    on("POST", "/uploads", "post-upload").process(run(uploads::store));
    on("PUT", "/uploads", "put-upload").process(run(uploads::store));
    on("DELETE", "/uploads", "delete-upload").process(run(deletions::content));
    on("GET,HEAD", "/uploads", "get-upload").choice()
        .when(holds(ChunkRequests::isProbe)).process(run(call -> chunks.probe(call, false)))
        .when(holds(LinkRedirects::opensUploadLink)).process(run(LinkRedirects::sendToPage))
        .when(endsAtRoute()).process(run(listings::contents))
        .otherwise().process(run(downloads::byKey));

    on("PUT", "/files", "put-file").process(run(uploads::storeUnderPath));
    on("DELETE", "/files", "delete-file").process(run(deletions::name));
    on("GET,HEAD", "/files", "get-file").choice()
        .when(holds(ChunkRequests::isProbe)).process(run(call -> call.status(204)))
        .when(holds(links::opensFolderLink)).process(run(LinkRedirects::sendToPage))
        .when(endsAtRoute()).process(run(listings::names))
        .when(holds(call -> call.query("versions") != null)).process(run(listings::versions))
        .otherwise().process(run(downloads::inlineByName));

    on("POST", "/upload", "post-chunk").process(run(uploads::storeNamed));
    on("GET", "/upload", "probe-chunk").process(run(call -> chunks.probe(call, true)));
    on("GET,HEAD", "/download", "download").choice()
        .when(holds(FolderDownloads::isAskedFor)).process(run(folders::send))
        .when(endsAtRoute()).process(run(downloads::slice))
        .otherwise().process(run(downloads::attachmentByName));

    on("OPTIONS,POST,HEAD,GET,PUT,PATCH,DELETE", "/tus", "tus").process(run(tus::checkVersion)).choice()
        .when(tusMethod("OPTIONS")).process(run(tus::describe))
        .when(tusMethod("POST")).process(run(tus::create))
        .when(tusMethod("HEAD")).process(run(tus::status))
        .when(tusMethod("PATCH")).process(run(tus::append))
        .when(tusMethod("DELETE")).process(run(tus::terminate))
        .otherwise().process(run(tus::receipt));

    on("POST", "/grants", "post-grant").process(run(grants::make));
    on("DELETE", "/grants", "delete-grant").process(run(grants::close));
    on("GET", "/grants", "get-grants").process(run(caller::send));
    // spotless:on
  }

  private RouteDefinition on(String methods, String path, String id) {
    return from(engine.endpoint(methods, path)).routeId(id);
  }

  static Processor run(ThrowingConsumer<Call, IOException> handler) {
    return exchange -> handler.accept(exchange.getMessage().getBody(Call.class));
  }

  private static Predicate holds(Function<Call, Boolean> test) {
    return exchange -> test.apply(exchange.getMessage().getBody(Call.class));
  }

  private static Predicate endsAtRoute() {
    return holds(call -> call.rest().isEmpty());
  }

  private static Predicate tusMethod(String method) {
    return holds(call -> TusProtocol.method(call).equals(method));
  }
}
