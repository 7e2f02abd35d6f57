package org.hashdrop.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.camel.CamelContext;
import org.apache.camel.component.kafka.KafkaEndpoint;
import org.apache.camel.impl.DefaultCamelContext;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.UserCamel;
import org.hashdrop.testing.Daemon;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EndpointReceiverTest {
  private final CamelContext camel = new DefaultCamelContext();

  @BeforeEach
  void start() {
    camel.start();
  }

  @AfterEach
  void stop() {
    camel.stop();
  }

  private Receiver receiver(String uri) {
    EventSettings settings =
        new EventSettings(uri, "", Duration.ofSeconds(1), 1, Duration.ofSeconds(1));
    return new EndpointReceiver(settings, new UserCamel(camel, camel.createProducerTemplate()));
  }

  @Test
  void aFileEndpointGetsOneFileForEachEvent(@TempDir Path folder) throws Exception {
    Event event = DeliveryScheduleTest.event("abc");
    receiver("file:" + folder).send(event);
    assertThat(Json.read(Files.readAllBytes(folder.resolve("abc.json")), Event.class))
        .isEqualTo(event);
  }

  @ParameterizedTest
  @CsvSource({
    "127.0.0.1/s3cret, must start with a scheme",
    "kafak:files?password=s3cret, component \"kafak\"",
    "kafka:files, names no Kafka broker",
    "kafka:files?brokers=127.0.0.1:1&requestRequiredAcks=0, would lose events",
    "kafka:files?brokers=127.0.0.1:1&pasword=s3cret, pasword",
    "direct:nobody, no route reads from"
  })
  void aWrongUriIsOneSentenceWithoutItsSecrets(String uri, String words) {
    assertThatThrownBy(() -> receiver(uri))
        .isInstanceOf(SetupException.class)
        .hasMessageStartingWith("UPLOAD_EVENTS_URI")
        .hasMessageContaining(words)
        .hasMessageNotContainingAny("s3cret", "\n");
  }

  @Test
  void aKafkaEndpointThatRoutesShareIsLeftAsItIs() throws IOException {
    String uri = "kafka:files?brokers=127.0.0.1:" + Daemon.freePort();
    try (StrictS3 bucket = StrictS3.start();
        TestService other = TestService.start(Settings.on(bucket).with("upload.events.uri", uri))) {
      assertThat(
              other
                  .bean(CamelContext.class)
                  .getEndpoint(uri, KafkaEndpoint.class)
                  .getConfiguration()
                  .getInterceptorClasses())
          .isNull();
    }
  }
}
