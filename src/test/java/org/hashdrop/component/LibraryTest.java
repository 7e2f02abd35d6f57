package org.hashdrop.component;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Eventually.eventually;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.camel.CamelContext;
import org.apache.camel.Message;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.hashdrop.content.Json;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.events.Event;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;

/** The library in a Camel context that is not the service's. */
class LibraryTest {
  private static CamelContext host(Map<String, ?> settings) {
    StandardEnvironment environment = new StandardEnvironment();
    environment.getPropertySources().addFirst(new MapPropertySource("test", Map.copyOf(settings)));
    CamelContext host = new DefaultCamelContext();
    host.getRegistry().bind("environment", environment);
    return host;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itAnnouncesAndSweepsWhetherItStartsWithTheHostOrLater(boolean later) throws Exception {
    try (StrictS3 store = StrictS3.start()) {
      String abandoned = "tmp/staged/" + "a".repeat(32) + "/data";
      store.put(abandoned, Bytes.fresh(10));
      store.age(Duration.ofDays(2));
      Map<String, String> settings = new HashMap<>(store.settings());
      settings.put("upload.sweep.every", "1s");
      settings.put("upload.events.uri", "seda:events");
      try (CamelContext host = host(settings)) {
        if (!later) {
          host.getComponent("hashdrop");
        }
        host.start();
        byte[] content = Bytes.fresh(100);
        Receipt receipt =
            host.createProducerTemplate().requestBody("hashdrop:store", content, Receipt.class);

        assertThat(store.bytes(receipt.key())).isEqualTo(content);
        assertThat(host.createConsumerTemplate().receiveBody("seda:events", 20_000, String.class))
            .contains(receipt.key());
        eventually(() -> assertThat(store.keys()).containsExactly(receipt.key()));
      }
    }
  }

  @Test
  void anEndpointKnowsItsOperationAndNamesEachMistake() throws Exception {
    try (StrictS3 store = StrictS3.start();
        CamelContext host = host(store.settings())) {
      host.start();
      HashdropEndpoint read = host.getEndpoint("hashdrop:read", HashdropEndpoint.class);

      assertThat(read.getOperation()).isEqualTo("read");
      assertThatThrownBy(() -> read.createConsumer(exchange -> {}))
          .hasMessageContaining("upload.events.uri");
      assertThatThrownBy(() -> host.getEndpoint("hashdrop:save"))
          .hasMessageContaining("Use hashdrop:store");
      assertThatThrownBy(() -> host.getEndpoint("hashdrop:store?bucket=files"))
          .hasMessageContaining("Unknown parameters=[{bucket=files}]");
    }
  }

  @Test
  void withNoBucketItUsesTheEmbeddedStore(@TempDir Path data) throws Exception {
    try (CamelContext host = host(Map.of("upload.data-dir", data.toString()))) {
      host.start();
      byte[] content = Bytes.fresh(100);
      Receipt receipt =
          host.createProducerTemplate().requestBody("hashdrop:store", content, Receipt.class);
      assertThat(data.resolve("store").resolve(receipt.key())).hasBinaryContent(content);
    }
  }

  @Test
  void theHostsSettingsForCamelAndSftpDoNotReachIt() throws Exception {
    try (StrictS3 store = StrictS3.start()) {
      Map<String, String> settings = new HashMap<>(store.settings());
      settings.put("camel.main.routes-include-pattern", "classpath:of-the-host/*.yaml");
      settings.put("camel.main.auto-startup", "false");
      settings.put("upload.sftp.port", "22");
      settings.put("upload.sftp.idle-timeout", "never");
      try (CamelContext host = host(settings)) {
        host.start();
        byte[] content = Bytes.fresh(100);
        Receipt receipt =
            host.createProducerTemplate().requestBody("hashdrop:store", content, Receipt.class);

        assertThat(store.bytes(receipt.key())).isEqualTo(content);
        assertThat(host.getRoutes()).isEmpty();
      }
    }
  }

  @Test
  void theHostKeepsItsRouteNamesPropertiesAndErrorHandler() throws Exception {
    try (StrictS3 store = StrictS3.start();
        CamelContext host = host(store.settings())) {
      RouteBuilder.addRoutes(
          host,
          routes -> {
            routes
                .onException(ProblemException.class)
                .handled(true)
                .setBody(routes.simple("${exception.problem} ${body}"));
            routes
                .from("direct:ingest")
                .routeId("ingest")
                .setProperty("upload", routes.constant("the host's"))
                .setHeader("CamelAwsS3Key", routes.constant("the host's"))
                .to("hashdrop:store")
                .setBody(
                    routes.simple(
                        "${body.key}, ${exchangeProperty.upload}, ${header.CamelAwsS3Key}"));
          });
      host.start();
      ProducerTemplate template = host.createProducerTemplate();

      assertThat(template.requestBody("direct:ingest", "abc", String.class))
          .isEqualTo(Bytes.sha256(Bytes.utf8("abc")) + ", the host's, the host's");
      assertThat(
              template.requestBodyAndHeader(
                  "direct:ingest", "abcd", "CamelFileLength", 9, String.class))
          .isEqualTo("INCOMPLETE_BODY abcd");
      assertThat(store.keys()).containsExactly(Bytes.sha256(Bytes.utf8("abc")));
    }
  }

  @Test
  void theHostsErrorHandlerCanTryAFileAgain() throws Exception {
    try (StrictS3 store = StrictS3.start();
        CamelContext host = host(store.settings())) {
      RouteBuilder.addRoutes(
          host,
          routes -> {
            routes.errorHandler(
                routes
                    .defaultErrorHandler()
                    .maximumRedeliveries(1)
                    .redeliveryDelay(0)
                    .onRedelivery(exchange -> store.clearFaults()));
            routes.from("direct:in").to("hashdrop:store").setBody(routes.simple("${body.key}"));
          });
      host.start();
      store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 100);
      byte[] content = Bytes.fresh(100);

      String key = host.createProducerTemplate().requestBody("direct:in", content, String.class);

      assertThat(store.faultsInjected()).isPositive();
      assertThat(store.bytes(key)).isEqualTo(content);
    }
  }

  @Test
  void itReadsAReceiptOrAnEventInAnyFormWithThatUploadsType() throws Exception {
    try (StrictS3 store = StrictS3.start();
        CamelContext host = host(store.settings())) {
      host.start();
      ProducerTemplate routes = host.createProducerTemplate();
      routes.requestBodyAndHeader("hashdrop:store", "abc", "Content-Type", "text/html");
      Receipt receipt =
          routes.requestBodyAndHeaders(
              "hashdrop:store",
              "abc",
              Map.of("Content-Type", "text/csv", "CamelHashdropName", "a"),
              Receipt.class);
      Event event = new Event("1.0", "id", "/hashdrop/route", "", receipt.key(), "", "", receipt);

      for (Object body :
          List.of(
              receipt,
              receipt + "\n",
              event,
              event.toString(),
              Bytes.utf8(event.toString()),
              Json.read(Bytes.utf8(event.toString()), Map.class))) {
        Message content =
            routes
                .request("hashdrop:read", exchange -> exchange.getMessage().setBody(body))
                .getMessage();

        assertThat(content.getBody(String.class)).isEqualTo("abc");
        assertThat(content.getHeader("Content-Type")).isEqualTo("text/csv");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "&preMove=.taken"})
  void aFileIsStoredAsItIsWhateverCharsetItsEndpointHas(String option, @TempDir Path folder)
      throws Exception {
    byte[] file = "Grüße".getBytes(ISO_8859_1);
    Files.write(folder.resolve("a.txt"), file);
    try (StrictS3 store = StrictS3.start();
        CamelContext host = host(store.settings())) {
      RouteBuilder.addRoutes(
          host,
          routes ->
              routes
                  .from("file:" + folder + "?charset=ISO-8859-1&initialDelay=0" + option)
                  .to("hashdrop:store")
                  .to("seda:stored"));
      host.start();

      Receipt receipt =
          host.createConsumerTemplate().receiveBody("seda:stored", 15_000, Receipt.class);

      assertThat(store.bytes(receipt.key())).isEqualTo(file);
    }
  }

  @Test
  void theHostsHealthFollowsTheStore() throws Exception {
    try (StrictS3 store = StrictS3.start();
        CamelContext host = host(store.settings());
        AnnotationConfigApplicationContext beans = new AnnotationConfigApplicationContext()) {
      beans.setEnvironment(host.getRegistry().findSingleByType(StandardEnvironment.class));
      beans.getBeanFactory().registerSingleton("camel", host);
      beans.register(HashdropAutoConfiguration.class);
      beans.refresh();
      host.getComponent("hashdrop");
      host.start();
      HealthIndicator indicator = beans.getBean("hashdropHealthIndicator", HealthIndicator.class);

      assertThat(indicator.health().getStatus()).isEqualTo(Status.UP);
      store.goDown();
      assertThat(indicator.health().getStatus()).isEqualTo(Status.DOWN);
    }
  }
}
