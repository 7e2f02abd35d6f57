package org.hashdrop.events;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.hashdrop.content.Json;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

@Tag("daemon")
class KafkaTest {
  private static final String TOPIC = "files";

  @Test
  void anEventWaitsForTheBrokerAndLeavesOnceAcknowledged(@TempDir Path logs) throws Exception {
    String address = freeAddress();
    Settings settings =
        Settings.embedded()
            .with("upload.events.uri", "kafka:" + TOPIC + "?brokers=" + address)
            .with("upload.events.timeout", "1s");
    try (StrictS3 store = StrictS3.start();
        TestService service = TestService.start(settings.with(store.settings()))) {
      Answer receipt = service.http().put("/files/scans/%C3%A9.txt", Bytes.fresh(9)).is(200);
      // Only a second try reads the event back, so the first has failed.
      eventually(() -> assertThat(store.calls(Op.GET_OBJECT)).isPositive());
      assertThat(store.keys("outbox/")).hasSize(1);

      KafkaRaftServer broker = startBroker(address, logs);
      try {
        eventually(() -> assertThat(store.keys("outbox/")).isEmpty());
        ConsumerRecord<String, String> record = firstRecord(address);
        assertThat(record.key()).isEqualTo("scans/é.txt");
        assertThat(Json.read(Bytes.utf8(record.value()), JsonNode.class).get("data"))
            .isEqualTo(receipt.json());
        assertThat(record.headers())
            .extracting(header -> header.key() + ": " + new String(header.value(), UTF_8))
            .containsExactly("content-type: application/cloudevents+json; charset=UTF-8");
      } finally {
        broker.shutdown();
        broker.awaitShutdown();
      }
    }
  }

  private static ConsumerRecord<String, String> firstRecord(String address) {
    try (KafkaConsumer<String, String> consumer =
        new KafkaConsumer<>(
            Map.of(
                "bootstrap.servers",
                address,
                "auto.offset.reset",
                "earliest",
                "fetch.max.wait.ms",
                50),
            new StringDeserializer(),
            new StringDeserializer())) {
      consumer.assign(List.of(new TopicPartition(TOPIC, 0)));
      return consumer.poll(Duration.ofSeconds(60)).iterator().next();
    }
  }

  private static KafkaRaftServer startBroker(String address, Path logs) throws Exception {
    String controller = freeAddress();
    new Formatter()
        .setPrintStream(System.out)
        .setNodeId(1)
        .setClusterId(Uuid.randomUuid().toString())
        .setDirectories(List.of(logs.toString()))
        .setMetadataLogDirectory(logs.toString())
        .setControllerListenerName("CONTROLLER")
        .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
        .run();
    KafkaRaftServer broker =
        new KafkaRaftServer(
            new KafkaConfig(
                Map.of(
                    "process.roles", "broker,controller",
                    "node.id", "1",
                    "listeners", "PLAINTEXT://" + address + ",CONTROLLER://" + controller,
                    "controller.listener.names", "CONTROLLER",
                    "controller.quorum.voters", "1@" + controller,
                    "controlled.shutdown.enable", "false",
                    "log.cleaner.dedupe.buffer.size", "2097152",
                    "log.dirs", logs.toString())),
            Time.SYSTEM);
    broker.startup();
    return broker;
  }

  private static String freeAddress() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return "127.0.0.1:" + socket.getLocalPort();
    }
  }
}
