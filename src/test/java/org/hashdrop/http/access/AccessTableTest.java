package org.hashdrop.http.access;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.component.platform.http.PlatformHttpEndpoint;
import org.hashdrop.content.Json;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Issuer;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every route against every kind of caller. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class AccessTableTest {
  private static final byte[] CONTENT = Bytes.utf8("content");
  private static final String KEY = Bytes.sha256(CONTENT) + ".txt";
  private static final String EVENT = "e".repeat(32);

  /**
   * Who gets through; all others are refused. Capitals are general tokens, and lower case is the
   * inbox acme's: read, write, admin. Then come b, the admin of the inbox bolt; j, a JWT that
   * writes to acme; grants to upload under acme/ (u), to one name (n) and with no name (z); grants
   * to download under acme/ (d), one name (f) and one key (k); expired ones to upload (x) and to
   * download (y); and a stranger (-).
   */
  private static final String TABLE =
      """
      POST    /uploads/a.txt                   WA wa bj unz
      PUT     /uploads                         WA wa bj unz
      GET     /uploads                         RWA
      HEAD    /uploads                         RWA
      GET     /uploads?flowChunkNumber=1       RWA wa bj unz x
      GET     /uploads/KEY                     RWA k
      HEAD    /uploads/KEY                     RWA k
      DELETE  /uploads/KEY                     A
      POST    /upload                          WA wa bj unz
      GET     /upload?flowChunkNumber=1        RWA wa bj unz x
      GET     /files                           RWA rwa bj
      HEAD    /files?delimiter=/               RWA rwa bj
      GET     /files/acme/a.txt                RWA rwa j df
      HEAD    /files/acme/b.txt                RWA rwa j d
      GET     /files/acme/a.txt?versions       RWA rwa j
      GET     /files/bolt/a.txt                RWA b
      GET     /files/bolt/a.txt?versions       RWA b
      PUT     /files/acme/a.txt                WA wa j un
      PUT     /files/acme/b.txt                WA wa j u
      PUT     /files/bolt/a.txt                WA b
      DELETE  /files/acme/a.txt                A a
      DELETE  /files/bolt/a.txt                A b
      GET     /download/acme/a.txt             RWA rwa j df
      HEAD    /download/bolt/a.txt             RWA b
      GET     /download?SLICE=acme/a.txt       RWA rwa j df
      GET     /download?SLICE=bolt/a.txt       RWA b
      GET     /download/bolt/a.txt?SLICE=acme/a.txt              RWA b
      GET     /download?SLICE=bolt/a.txt&fileName=acme/a.txt     RWA b
      GET     /download?prefix=acme/           RWA rwa j d
      GET     /download?prefix=bolt/           RWA b
      OPTIONS /tus                             RWA rwa bj unz dfk xy -
      POST    /tus                             WA wa bj unz
      HEAD    /tus/OF_w                        A w
      GET     /tus/OF_u                        A u
      PATCH   /tus/OF_j                        A j
      PUT     /tus/OF_W                        WA
      DELETE  /tus/OF_n                        A n
      POST    /tus?JOINING_w                   w
      POST    /tus?JOINING_u                   u
      POST    /grants                          RWA rwa j
      DELETE  /grants                          RWA rwa j
      GET     /grants                          RWA rwa bj unz dfk xy -
      GET     /activity?limit=1                A rwa bj
      GET     /activity?inbox=acme             A rwa j
      GET     /activity/days                   A rwa bj
      GET     /inboxes                         A rwa bj
      GET     /activity/waiting                A
      DELETE  /activity/waiting/EVENT          A
      POST    /activity/replay                 A
      GET     /actuator/prometheus             RWA
      GET     /actuator/health                 RWA rwa bj unz dfk xy -
      GET     /                                RWA rwa bj unz dfk xy -
      GET     /openapi.json                    RWA rwa bj unz dfk xy -
      GET     /mine                            RWA
      POST    /mine                            WA
      GET     /files/acme                      RWA
      GET     /files/acme2/a.txt               RWA
      PUT     /files/acme2/a.txt               WA
      GET     /files/ACME/a.txt                RWA
      GET     /files/acme%2Fa.txt              RWA rwa j df
      GET     /files/acme%252Fa.txt            RWA
      PUT     /files/acme%5Ca.txt              WA
      PUT     /files/acme%EF%BC%8Fa.txt        WA
      PUT     /files/%EF%BD%81cme/a.txt        WA
      PUT     /files/%D0%B0cme/a.txt           WA
      PUT     /files/acme;x/a.txt              WA
      GET     /files/caf%C3%A9/a.txt           RWA c
      GET     /files/cafe%CC%81/a.txt          RWA c
      GET     /files/cafe/a.txt                RWA
      """;

  /** Here an expired upload grant is still someone, and so gets 403 where it would get 401. */
  private static final Pattern MAY_RESUME = Pattern.compile("\\w+ /tus[/?].*|(GET|HEAD) /uploads");

  private static final List<String> NAMES =
      List.of(
          "acme/a.txt",
          "acme/b.txt",
          "bolt/a.txt",
          "acme",
          "acme2/a.txt",
          "ACME/a.txt",
          "acme%2Fa.txt",
          "café/a.txt",
          "cafe/a.txt");

  private final StrictS3 store = StrictS3.start();
  private final Map<Character, String> tokens = new LinkedHashMap<>();
  private final Map<String, byte[]> seeded = new HashMap<>();
  private Issuer issuer;
  private TestService service;

  @BeforeAll
  void start(@TempDir Path routes) throws Exception {
    issuer = new Issuer();
    Files.writeString(
        routes.resolve("mine.yaml"),
        "- from: {uri: 'platform-http:/mine', steps: [setBody: {constant: mine}]}");
    Settings settings =
        Settings.on(store)
            .with("logging.level.org.hashdrop", "ERROR")
            .with("upload.routes-dir", routes)
            .with("upload.activity.keep", "1d")
            .with("upload.auth.issuer", issuer.url())
            .with("upload.auth.signing-keys", Grants.KEY)
            .with("upload.inboxes.cafe.prefix", "cafe\u0301/");
    Map.of(
            'R',
            "auth.read",
            'W',
            "auth.write",
            'A',
            "auth.admin",
            'r',
            "inboxes.acme.read",
            'w',
            "inboxes.acme.write",
            'a',
            "inboxes.acme.admin",
            'b',
            "inboxes.bolt.admin",
            'c',
            "inboxes.cafe.read")
        .forEach(
            (letter, setting) -> {
              tokens.put(letter, "token-" + letter);
              settings.with("upload." + setting + "-tokens", "token-" + letter);
            });
    tokens.put('j', issuer.sign(issuer.claims("app", "hashdrop:acme:write")));
    tokens.put('u', Grants.of("upload", "prefix", "acme/"));
    tokens.put('n', Grants.of("upload", "name", "acme/a.txt"));
    tokens.put('z', Grants.of("upload"));
    tokens.put('d', Grants.of("download", "prefix", "acme/"));
    tokens.put('f', Grants.of("download", "name", "acme/a.txt"));
    tokens.put('k', Grants.of("download", "key", KEY));
    tokens.put('x', Grants.signed(Grants.KEY, Instant.now(), "upload", "prefix", "acme/"));
    tokens.put(
        'y', Grants.signed(Grants.KEY, Instant.now(), "download", "prefix", "acme/", "key", KEY));
    tokens.put('-', "");
    service = TestService.start(settings);
    NAMES.forEach(name -> as('A').put("/files/" + Http.encode(name), CONTENT).is(200));
    store.put("outbox/" + EVENT, CONTENT);
    keysOfFiles().forEach(key -> seeded.put(key, store.bytes(key)));
  }

  @AfterAll
  void stop() {
    service.close();
    issuer.close();
    store.close();
  }

  /** A refusal does write to the trail. */
  private List<String> keysOfFiles() {
    return store.keys().stream().filter(key -> !key.startsWith("activity/")).toList();
  }

  private Http as(char caller) {
    return caller == '-' ? service.http() : service.http().as(tokens.get(caller));
  }

  static Stream<Arguments> rows() {
    return TABLE
        .lines()
        .map(line -> line.split(" +", 3))
        .map(cells -> Arguments.of(cells[0], cells[1], cells[2]));
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource("rows")
  void onlyTheListedCallersGetThrough(String method, String target, String listed) {
    // The reader of the third inbox is there for its prefix, and is like r wherever no name is
    // asked for.
    String allowed = listed.contains("r") && listed.contains("b") ? listed + "c" : listed;
    for (char caller : tokens.keySet()) {
      store.reset();
      seeded.forEach(store::put);
      String path = prepare(target);
      List<String> before = keysOfFiles();
      Answer answer = send(as(caller), method, path, target);
      if (allowed.indexOf(caller) >= 0) {
        assertThat(answer.status()).as("for %s: %s", caller, answer.text()).isBetween(200, 204);
      } else {
        boolean unknown =
            "-xy".indexOf(caller) >= 0
                && !(caller == 'x' && MAY_RESUME.matcher(method + " " + target).matches());
        assertThat(answer.status())
            .as("for %s: %s", caller, answer.text())
            .isEqualTo(unknown ? 401 : 403);
        assertThat(keysOfFiles()).as("the bucket after %s", caller).isEqualTo(before);
      }
    }
  }

  /**
   * Fills in the target, with a tus upload that the named caller has begun where it asks for one.
   */
  private String prepare(String target) {
    if (!target.matches("/tus[/?].*")) {
      return target
          .replace("KEY", KEY)
          .replace("EVENT", EVENT)
          .replace("SLICE", "offset=0&chunkSize=1&fileName");
    }
    Tus owner = new Tus(service.http(), tokens.get(target.charAt(target.length() - 1)));
    String upload =
        target.contains("JOINING")
            ? owner.create(CONTENT.length, "Upload-Concat", "partial")
            : owner.create(CONTENT.length);
    owner.patch(upload, CONTENT, 0, CONTENT.length).is(204);
    return upload;
  }

  private static Answer send(Http http, String method, String path, String target) {
    Tus tus = new Tus(http);
    if (target.contains("JOINING")) {
      return tus.post("Upload-Concat", "final;" + path);
    }
    return switch (method + " " + path.replaceFirst("(?<=/tus/).*", "")) {
      case "POST /tus" -> tus.post("Upload-Length", "1");
      case "PATCH /tus/" -> tus.patch(path, CONTENT, CONTENT.length, CONTENT.length);
      case "PUT /tus/" -> tus.send(method, path, new byte[0], "X-HTTP-Method-Override", "HEAD");
      case "POST /upload" -> http.post(path, new Form().file("upload", "a.txt", CONTENT));
      case "POST /activity/replay" -> http.send(method, path, Bytes.utf8("{}"));
      case "DELETE /grants" ->
          http.send(
              method, path, Json.bytes(Map.of("grant", Grants.of("download", "prefix", "acme/"))));
      case "POST /grants" ->
          http.send(
              method,
              path,
              Bytes.utf8("{\"act\":\"download\",\"name\":\"acme/a.txt\",\"expiresIn\":9}"));
      default ->
          path.startsWith("/tus")
              ? tus.send(method, path, new byte[0])
              : http.send(method, path, method.startsWith("P") ? CONTENT : new byte[0]);
    };
  }

  @Test
  void everyRouteHasARow() {
    List<String> rows =
        TABLE
            .lines()
            .map(line -> line.replaceFirst("(\\w+) +(/(activity/)?\\w*).*", "$1 $2"))
            .toList();
    List<String> routes = new ArrayList<>();
    for (var route : service.bean(CamelContext.class).getRoutes()) {
      if (route.getEndpoint() instanceof PlatformHttpEndpoint endpoint) {
        for (String method :
            requireNonNullElse(endpoint.getHttpMethodRestrict(), "GET,POST").split(",", -1)) {
          routes.add(method + " " + endpoint.getPath());
        }
      }
    }
    assertThat(routes).hasSizeGreaterThan(20).isSubsetOf(rows);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "acme/../bolt/a.txt",
        "acme/%2e%2e/bolt/a.txt",
        "acme/..%2Fbolt%2Fa.txt",
        "acme%2F..%2Fbolt%2Fa.txt",
        "acme//a.txt"
      })
  void aNameCannotClimbOutOfItsPrefix(String name) throws IOException {
    store.reset();
    seeded.forEach(store::put);
    for (char caller : "aud".toCharArray()) {
      for (String method : List.of("GET", "PUT", "DELETE")) {
        try (Wire wire = service.wire()) {
          wire.request(
                  method,
                  "/files/" + name,
                  "Authorization: Bearer " + tokens.get(caller),
                  "Content-Length: 0")
              .answer()
              .is(403);
        }
      }
    }
    assertThat(keysOfFiles()).containsExactlyInAnyOrderElementsOf(seeded.keySet());
  }
}
