package org.hashdrop.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.PART;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import org.apache.hc.core5.http.HttpHost;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Daemon;
import org.hashdrop.testing.Front;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Issuer;
import org.hashdrop.testing.PrivateCa;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.StartFailure;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A private CA and a real forward proxy, towards the store, the token service, an issuer and a
 * webhook.
 */
@Tag("stress")
class OutboundTest {
  private static final String LOGIN = "anna:pr0xy-secret@";

  @TempDir static Path folder;
  private static PrivateCa ca;
  private static SSLContext tls;
  private static int proxyPort;
  private static Daemon proxy;

  private final StrictS3 store = StrictS3.start();
  private Front secure;

  @BeforeAll
  static void startTheProxy() throws Exception {
    ca = new PrivateCa(folder);
    tls = ca.serving("IP:127.0.0.1");
    proxyPort = Daemon.freePort();
    Path config =
        Files.writeString(
            folder.resolve("proxy.conf"),
            "Listen 127.0.0.1\nPort "
                + proxyPort
                + "\nBasicAuth anna pr0xy-secret\nLogLevel Connect\nTimeout 60\n");
    proxy =
        new Daemon(
            proxyPort, folder.resolve("proxy.log"), "tinyproxy", "-d", "-c", config.toString());
  }

  @AfterAll
  static void stopTheProxy() {
    if (proxy != null) {
      proxy.close();
    }
  }

  @BeforeEach
  void putTlsBeforeTheStore() throws IOException {
    secure = new Front(tls, store.endpoint().getPort());
  }

  @AfterEach
  void stop() throws IOException {
    secure.close();
    store.close();
  }

  private Settings trusting() {
    return Settings.on(store)
        .with("upload.bucket.endpoint", secure.url())
        .with("upload.network.ca-file", ca.pem());
  }

  private static String proxyUrl(String login) {
    return "http://" + login + "127.0.0.1:" + proxyPort;
  }

  private static String tunnelTo(String url) {
    return "CONNECT " + url.replaceAll("https://|/$", "");
  }

  @Test
  void storeIssuerAndWebhookAreAllReachedThroughBoth() throws Exception {
    HttpsServer https =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    https.setHttpsConfigurator(new HttpsConfigurator(tls));
    byte[] content = Bytes.fresh(PART + 1);
    try (Issuer issuer = new Issuer(https);
        Hook hook = new Hook();
        Front secureHook = new Front(tls, URI.create(hook.url()).getPort());
        TestService service =
            TestService.start(
                trusting()
                    .with("upload.network.proxy", proxyUrl(LOGIN))
                    .with("upload.auth.issuer", issuer.url())
                    .with("upload.events.uri", secureHook.url()))) {
      String key =
          service
              .http()
              .as(issuer.sign(issuer.claims("app", "hashdrop:write")))
              .put("/uploads", content)
              .is(200)
              .get("key");
      assertThat(store.serves(key, content)).isTrue();
      hook.dataOf(content);
      assertThat(proxy.log())
          .contains(tunnelTo(secure.url()), tunnelTo(issuer.url()), tunnelTo(secureHook.url()));
    }
  }

  @Test
  void aPlainStoreGoesThroughTheProxyToo() {
    try (TestService service =
        TestService.start(Settings.on(store).with("upload.network.proxy", proxyUrl(LOGIN)))) {
      String key = service.http().put("/uploads", Bytes.fresh(10)).is(200).get("key");
      assertThat(proxy.log())
          .contains("PUT " + store.endpoint() + "/" + store.bucket() + "/" + key);
    }
  }

  @Test
  void aMistakeInEitherStopsTheStartAndIsNamed() throws Exception {
    assertThat(StartFailure.of(trusting().without("upload.network.ca-file")))
        .contains("not trusted", "UPLOAD_NETWORK_CA_FILE");
    assertThat(StartFailure.of(trusting().with("upload.network.proxy", proxyUrl(""))))
        .contains("the proxy 127.0.0.1:" + proxyPort + " answered 407");
    assertThat(StartFailure.of(trusting().with("upload.network.proxy", proxyUrl("anna:s3cret@"))))
        .contains("the proxy", "user and password")
        .doesNotContain("s3cret");
    try (TestService plain = TestService.start(Settings.on(store))) {
      String endpoint = "https://127.0.0.1:" + plain.port();
      assertThat(StartFailure.of(trusting().with("upload.bucket.endpoint", endpoint)))
          .contains("does not speak TLS");
    }
    try (Front misnamed = new Front(ca.serving("DNS:other.invalid"), store.endpoint().getPort())) {
      assertThat(StartFailure.of(trusting().with("upload.bucket.endpoint", misnamed.url())))
          .contains("another host name");
    }
  }

  @Test
  void theUsualVariablesCoverTheTokenServiceWhoseAnswerIsPassedOn() throws Exception {
    try (Front sts = new Front(tls, 0)) {
      Map<String, String> variables =
          Map.of(
              "HTTPS_PROXY", proxyUrl(LOGIN),
              "AWS_CA_BUNDLE", ca.pem().toString(),
              "AWS_ENDPOINT_URL_STS", sts.url(),
              "AWS_ROLE_ARN", "arn:aws:iam::123456789012:role/test",
              "AWS_WEB_IDENTITY_TOKEN_FILE",
                  Files.writeString(folder.resolve("token"), "web-identity-secret").toString());
      String[] check =
          trusting()
              .without("upload.network.ca-file")
              .with("upload.bucket.access-key", "")
              .with("upload.bucket.secret-key", "")
              .arguments("check");
      String error =
          "<ErrorResponse><Error><Code>%s</Code><Message>%s</Message></Error></ErrorResponse>";
      String keys =
          "<AssumeRoleWithWebIdentityResponse><AssumeRoleWithWebIdentityResult><Credentials><AccessKeyId>%s</AccessKeyId><SecretAccessKey>%s</SecretAccessKey><SessionToken>t</SessionToken><Expiration>2999-01-01T00:00:00Z</Expiration></Credentials></AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>";
      Map<Integer, List<String>> cases =
          Map.of(
              200,
                  List.of(
                      keys.formatted(store.accessKey(), store.secretKey()), "ok     store: delete"),
              403,
                  List.of(
                      error.formatted("AccessDenied", "Not in the trust policy"),
                      "cannot be used: AWS's token service (STS) gave no keys for the role: 403 AccessDenied \"Not in the trust policy\""),
              503,
                  List.of(
                      error.formatted("ServiceUnavailable", "Down"),
                      "The store does not respond [away: AWS's token service"));
      for (var each : cases.entrySet()) {
        sts.follow(
            (head, client) ->
                Front.body(head, client) != null
                    && sts.reply(client, each.getKey(), each.getValue().get(0)));
        try (ServiceProcess process =
            new ServiceProcess(List.of("-XX:TieredStopAtLevel=1"), variables, check)) {
          assertThat(process.awaitExit())
              .as(process.stdout() + process.stderr())
              .isEqualTo(each.getKey() == 200 ? 0 : 1);
          assertThat(process.stdout()).contains(each.getValue().get(1)).doesNotContain("-secret");
        }
      }
      assertThat(proxy.log()).contains(tunnelTo(sts.url()), tunnelTo(secure.url()));
    }
  }

  private static String outputOfCheck(Map<String, String> variables, Settings settings)
      throws Exception {
    try (ServiceProcess process =
        new ServiceProcess(
            List.of("-XX:TieredStopAtLevel=1"), variables, settings.arguments("check"))) {
      process.awaitExit();
      return process.stdout() + process.stderr();
    }
  }

  @Test
  void aProxyOfAnotherKindMattersOnlyWhereItIsNeeded() throws Exception {
    Map<String, String> socks = Map.of("HTTPS_PROXY", "socks5://127.0.0.1:" + proxyPort);
    assertThat(outputOfCheck(socks, Settings.on(store))).contains("ok     store: delete");
    assertThat(outputOfCheck(socks, trusting())).contains("cannot be used: HTTPS_PROXY");
  }

  @Test
  void aContainersKeyAgentThatIsDownIsAnOutage() throws Exception {
    try (Front agent = new Front(null, store.endpoint().getPort())) {
      agent.follow((head, client) -> agent.reply(client, 503, ""));
      assertThat(
              outputOfCheck(
                  Map.of("AWS_CONTAINER_CREDENTIALS_FULL_URI", agent.url() + "/keys"),
                  Settings.on(store)
                      .with("upload.bucket.access-key", "")
                      .with("upload.bucket.secret-key", "")))
          .contains("[away: the platform's credential provider");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "s3.example.com, false",
    "example.com, false",
    "notexample.com, true",
    "store, false",
    "10.1.2.3, false",
    "11.1.2.3, true",
    "a.internal, false",
    "ported, true"
  })
  void noProxyNamesHostsDomainsAndNetworks(String host, boolean proxied) {
    Proxies proxies =
        new Proxies(
            new NetworkSettings("", "", List.of()),
            Map.of(
                "HTTPS_PROXY",
                "proxy:3128",
                "no_proxy",
                ".example.com, store:443,10.0.0.0/8,*.internal,ported:9000"));
    assertThat(proxies.of(new HttpHost("https", host, 443)).isPresent()).isEqualTo(proxied);
  }
}
