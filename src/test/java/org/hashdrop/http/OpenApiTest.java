package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.component.platform.http.PlatformHttpEndpoint;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.http.ApiDescription.Operation;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Holds openapi.json to the routes, to the catalogue of problems and to real answers. */
class OpenApiTest {
  private static final byte[] NOTHING = {};
  private static final byte[] TEXT = Bytes.utf8("0123456789");
  private static final byte[] TOO_MUCH = new byte[2048];
  private static final String TUS_BYTES = "application/offset+octet-stream";

  private static StrictS3 store;
  private static Hook hook;
  private static TestService service;
  private static JsonNode document;
  private static ApiDescription api;

  private final Set<String> succeeded = new HashSet<>();

  @BeforeAll
  static void start() throws IOException {
    store = StrictS3.start();
    hook = new Hook();
    service =
        TestService.start(
            Settings.on(store)
                .with("upload.auth.admin-tokens", "admin")
                .with("upload.auth.read-tokens", "reader")
                .with("upload.auth.signing-keys", "k".repeat(32))
                .with("upload.max-size", "1KB")
                .with("upload.activity.keep", "1d")
                .with("upload.inboxes.acme.expect", "@daily")
                .with("upload.events.uri", hook.url()));
    document = service.http().get("/openapi.json").is(200).json();
    api = new ApiDescription(document);
  }

  @AfterAll
  static void stop() {
    service.close();
    hook.close();
    store.close();
  }

  @Test
  void describesExactlyTheCamelRoutes() {
    List<String> routes = new ArrayList<>();
    for (var route : service.bean(CamelContext.class).getRoutes()) {
      if (route.getEndpoint() instanceof PlatformHttpEndpoint endpoint) {
        Stream.of(endpoint.getHttpMethodRestrict().split(",", -1))
            .forEach(method -> routes.add(method + " " + endpoint.getPath()));
      }
    }
    assertThat(
            api.operations().stream()
                .filter(each -> !each.node().at("/tags/0").asString().equals("Service"))
                .map(each -> each.method() + " " + each.path().replaceFirst("/\\{.*", ""))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(routes);
  }

  @Test
  void listsExactlyTheCataloguesCodes() {
    assertThat(texts(document.at("/components/schemas/Problem/properties/code/enum")))
        .containsExactlyInAnyOrderElementsOf(
            Stream.of(Problem.values()).map(Problem::code).toList());
    for (Problem problem : Problem.values()) {
      assertThat(api.operations())
          .as("an operation that may answer " + problem.code() + " under its status")
          .anyMatch(operation -> codes(operation, problem.status()).contains(problem.code()));
    }
  }

  private static List<String> codes(Operation operation, int status) {
    JsonNode responses = operation.node().get("responses");
    String key = responses.has(String.valueOf(status)) ? String.valueOf(status) : "default";
    return texts(
        api.resolve(responses.get(key))
            .at("/content/application~1problem+json/schema/properties/code/enum"));
  }

  private static List<String> texts(JsonNode array) {
    return array.valueStream().map(JsonNode::asString).toList();
  }

  @Test
  void hasNoDanglingReferenceAndNoIdTwice() {
    assertThat(document.findValuesAsString("$ref"))
        .isNotEmpty()
        .allMatch(reference -> !document.at(reference.substring(1)).isMissingNode());
    assertThat(api.operations().stream().map(Operation::id)).doesNotHaveDuplicates();
  }

  @Test
  void anAnswerThatDepartsFromTheDescriptionIsCaught() {
    Operation put = api.find("PUT", "/uploads");
    String receipt = service.http().as("admin").put("/uploads", TEXT).is(200).text();
    Map<String, List<String>> json = Map.of("Content-Type", List.of("application/json"));
    api.check(put, new Answer(200, json, Bytes.utf8(receipt)));
    for (Answer wrong :
        List.of(
            new Answer(201, json, Bytes.utf8(receipt)),
            new Answer(200, Map.of("Content-Type", List.of("text/plain")), Bytes.utf8(receipt)),
            new Answer(200, json, Bytes.utf8(receipt.replace("/uploads/", "/other/"))),
            new Answer(200, json, Bytes.utf8(receipt.replace("{", "{\"more\":1,"))))) {
      assertThatThrownBy(() -> api.check(put, wrong)).isInstanceOf(AssertionError.class);
    }
  }

  @Test
  void everyOperationAnswersAsDescribed() {
    uploads();
    content();
    names();
    chunks();
    tus();
    grants();
    activity();
    serviceItself();
    assertThat(succeeded)
        .containsExactlyInAnyOrderElementsOf(api.operations().stream().map(Operation::id).toList());
  }

  @Test
  void exactlyTheOperationsDescribedAsOpenNeedNoToken() {
    for (Operation operation : api.operations()) {
      String path = operation.path().replaceAll("\\{\\w+}", "main.js");
      Answer answer = service.http().send(operation.method(), path, NOTHING);
      api.check(operation, answer);
      assertThat(answer.status() != 401)
          .as(operation.id())
          .isEqualTo(operation.node().has("security"));
    }
  }

  @Test
  void refusalsAndOutagesAnswerAsDescribed() {
    Operation put = api.find("PUT", "/uploads");
    api.check(put, service.http().as("reader").put("/uploads", TEXT).is(403));
    api.check(put, service.http().put("/uploads", TEXT, "Padding", "x".repeat(20_000)).is(431));
    store.inject(Op.LIST_OBJECTS, Fault.ERROR_500, Integer.MAX_VALUE);
    try {
      ask(503, "GET", "/files");
    } finally {
      store.clearFaults();
    }
  }

  private void uploads() {
    send(200, "PUT", "/uploads", TEXT, "Content-Disposition", "attachment; filename=a.txt");
    send(200, "PUT", "/uploads", TEXT);
    send(200, "PUT", "/uploads/a.txt?repair=true", TEXT, "Repr-Digest", Bytes.reprDigest(TEXT));
    send(200, "POST", "/uploads/a.txt", TEXT);
    post(200, "/uploads", new Form().file("upload", "a.txt", TEXT).file("b", "b.png", TEXT));
    post(400, "/uploads", new Form().field("only", "text"));
    send(413, "PUT", "/uploads", TOO_MUCH);
    send(422, "PUT", "/uploads/b", TEXT, "Repr-Digest", Bytes.reprDigest(TOO_MUCH));
  }

  private void content() {
    String url = send(200, "PUT", "/uploads/a.txt", TEXT).get("url");
    reads(url);
    ask(404, "GET", "/uploads/nothing");
    ask(200, "GET", "/uploads?after=0&limit=2");
    ask(200, "HEAD", "/uploads");
    ask(400, "GET", "/uploads?limit=0");
    ask(412, "DELETE", url, "If-Match", "\"other\"");
    ask(204, "DELETE", url);
    ask(404, "DELETE", url);
  }

  private void reads(String path) {
    String etag = ask(200, "GET", path + "?filename=b.txt").header("ETag");
    ask(200, "HEAD", path);
    ask(206, "GET", path, "Range", "bytes=2-4", "If-Range", etag);
    ask(304, "GET", path, "If-None-Match", etag);
    ask(412, "GET", path, "If-Match", "\"other\"");
    ask(416, "GET", path, "Range", "bytes=99-");
  }

  private void names() {
    String url = send(200, "PUT", "/files/a/b.md", TEXT).get("url");
    send(200, "PUT", "/files/a/c.md", NOTHING, "Repr-Digest", Bytes.reprDigest(TEXT));
    send(412, "PUT", "/files/a/b.md", TEXT, "If-None-Match", "*");
    send(400, "PUT", "/files/" + "n".repeat(900), TEXT);
    reads("/files/a/b.md");
    reads("/download/a/b.md");
    ask(200, "GET", "/files/a/b.md?versions&limit=1");
    ask(200, "GET", "/files?prefix=a/&after=a/b.md&limit=5");
    ask(200, "HEAD", "/files");
    ask(404, "GET", "/files/nothing");
    ask(204, "DELETE", url);
    ask(410, "GET", "/files/a/b.md");
    ask(410, "GET", "/download/a/b.md");
    ask(200, "GET", "/files?delimiter=/");
    ask(412, "DELETE", "/files/a/b.md", "If-Match", "\"other\"");
    ask(204, "DELETE", "/files/a/b.md");
    ask(404, "DELETE", "/files/a/b.md");
  }

  private void grants() {
    String grant =
        send(200, "POST", "/grants", Bytes.utf8("{\"act\":\"upload\",\"expiresIn\":60}"))
            .get("grant");
    send(204, "DELETE", "/grants", Json.bytes(Map.of("grant", grant)));
    send(200, "PUT", "/files/zipped/a.txt", TEXT);
    ask(200, "GET", "/download?prefix=zipped/");
    send(400, "POST", "/grants", TEXT);
    ask(200, "GET", "/grants");
  }

  private void activity() {
    hook.answer(body -> body.contains("acme/") ? 500 : 204);
    send(200, "PUT", "/uploads/a.txt?inbox=acme", TEXT);
    String id =
        ask(200, "GET", "/activity?action=stored&inbox=acme&prefix=a&order=newest&limit=1")
            .get("event");
    ask(200, "GET", "/activity?since=2026-01-01&until=2200-01-01");
    ask(400, "GET", "/activity?after=1&key=&id=");
    ask(200, "GET", "/activity/days?inbox=acme");
    ask(200, "GET", "/inboxes");
    ask(200, "GET", "/activity/waiting?receiver=default&limit=99");
    ask(200, "GET", "/activity/waiting/" + id);
    ask(204, "DELETE", "/activity/waiting/" + id);
    ask(404, "DELETE", "/activity/waiting/" + id);
    send(200, "POST", "/activity/replay", Bytes.utf8("{\"id\":\"" + id + "\"}"));
    send(400, "POST", "/activity/replay", TEXT);
  }

  private void chunks() {
    for (int number = 0; number < 2; number++) {
      Form form = new Form().field("fileName", "c.bin").field("totalChunks", 2);
      post(200, "/upload", form.field("chunkNumber", number).file("chunk", "blob", TEXT));
    }
    ask(204, "GET", "/upload?flowChunkNumber=1");
    post(200, "/upload", new Form().file("any", "d.txt", TEXT));
    post(400, "/upload", new Form().file("chunk", "blob", TEXT));
    ask(200, "GET", "/download?fileName=c.bin&offset=0&chunkSize=4");
    ask(200, "HEAD", "/download?fileName=c.bin&offset=0&chunkSize=4");
    ask(204, "GET", "/download?fileName=c.bin&offset=20&chunkSize=4");
    ask(404, "GET", "/download?fileName=nothing&offset=0&chunkSize=4");
  }

  private void tus() {
    ask(204, "OPTIONS", "/tus");
    ask(412, "POST", "/tus", "Upload-Length", "1");
    tus(413, "POST", "/tus", "Upload-Length", "2048");
    String deferred = tus(201, "POST", "/tus", "Upload-Defer-Length", "1").header("Location");
    tus(200, "HEAD", deferred);
    tus(200, "PUT", deferred, "X-HTTP-Method-Override", "HEAD");
    tus(204, "POST", deferred, "X-HTTP-Method-Override", "DELETE");
    String url =
        tus(201, "POST", "/tus", "Upload-Length", "20", "Upload-Metadata", "filename YS50eHQ=")
            .header("Location");
    ask(204, "OPTIONS", url);
    tus(405, "POST", url);
    tus(405, "PUT", url);
    tus(415, "PATCH", url, "Upload-Offset", "0");
    patch(204, url, 0);
    patch(409, url, 0);
    patch(460, url, 10, "Upload-Checksum", "md5 " + "A".repeat(22) + "==");
    ask(409, "GET", url);
    patch(204, url, 10);
    tus(200, "HEAD", url);
    ask(200, "GET", url);
    tus(204, "DELETE", url);
    tus(404, "HEAD", url);
  }

  private void serviceItself() {
    Stream.of("/", "/page/main.js", "/page/base.css", "/page/icon.svg", "/openapi.json")
        .forEach(path -> ask(200, "GET", path));
    ask(404, "GET", "/page/nothing.js");
    Stream.of("health", "health/liveness", "health/readiness", "prometheus")
        .forEach(path -> ask(200, "GET", "/actuator/" + path));
  }

  private void patch(int status, String url, int offset, String... more) {
    String[] headers = with(more, "Upload-Offset", "" + offset, "Content-Type", TUS_BYTES);
    send(status, "PATCH", url, TEXT, with(headers, "Tus-Resumable", "1.0.0"));
  }

  private Answer tus(int status, String method, String path, String... headers) {
    return ask(status, method, path, with(headers, "Tus-Resumable", "1.0.0"));
  }

  private static String[] with(String[] headers, String... more) {
    return Stream.concat(Stream.of(headers), Stream.of(more)).toArray(String[]::new);
  }

  private void post(int status, String path, Form form) {
    send(status, "POST", path, form.bytes(), "Content-Type", Form.TYPE);
  }

  private Answer ask(int status, String method, String target, String... headers) {
    return send(status, method, target, NOTHING, headers);
  }

  /** Makes a request that uses only described parameters, and checks its answer. */
  private Answer send(int status, String method, String target, byte[] body, String... headers) {
    Operation operation = api.find(method, target);
    List<String> used = new ArrayList<>();
    Stream.of(target.split("[?&]", -1)).skip(1).forEach(pair -> used.add(pair.split("=", 2)[0]));
    for (int i = 0; i < headers.length; i += 2) {
      used.add(headers[i]);
    }
    used.remove("Content-Type");
    assertThat(used).as(operation.id()).isSubsetOf(api.parameterNames(operation));
    Answer answer = service.http().as("admin").send(method, target, body, headers).is(status);
    api.check(operation, answer);
    if (status < 300) {
      succeeded.add(operation.id());
    }
    return answer;
  }
}
