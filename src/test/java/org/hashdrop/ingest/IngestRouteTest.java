package org.hashdrop.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.test.spring.junit5.CamelSpringBootTest;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.memory.BufferBudget;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

/** The contract of direct:ingest and direct:read, as a user's route meets it. */
@CamelSpringBootTest
@SpringBootTest(
    webEnvironment = SpringBootTest.WebEnvironment.NONE,
    properties = "hashdrop.serving=false")
@DirtiesContext
class IngestRouteTest {
  private static final StrictS3 store = StrictS3.start();

  @Autowired private ProducerTemplate routes;
  @Autowired private BufferBudget budget;
  @Autowired private CamelContext camel;

  @DynamicPropertySource
  static void useTheStore(DynamicPropertyRegistry settings) {
    store.settings().forEach((name, value) -> settings.add(name, () -> value));
  }

  @AfterAll
  static void stopTheStore() {
    store.close();
  }

  @BeforeEach
  void emptyTheStore() {
    store.reset();
  }

  @AfterEach
  void nothingIsLeftBehind() {
    assertThat(store.keys("tmp/")).isEmpty();
    assertThat(store.openUploads()).isEmpty();
    await().until(() -> budget.used() == 0);
  }

  private Exchange ingest(Object body, Map<String, Object> headers) {
    return routes.request(
        "direct:ingest",
        exchange -> {
          exchange.getMessage().setBody(body);
          exchange.getMessage().getHeaders().putAll(headers);
        });
  }

  @Test
  void takesAnyBodyThatCanBeAStream(@TempDir Path folder) throws IOException {
    byte[] content = Bytes.utf8("hello");
    Path file = Files.write(folder.resolve("a"), content);

    for (Object body :
        List.of("hello", content, new ByteArrayInputStream(content), file.toFile(), file)) {
      Receipt receipt =
          ingest(body, Map.of("CamelFileName", "dir/a.TXT")).getMessage().getBody(Receipt.class);

      assertThat(receipt.key()).isEqualTo(Bytes.sha256(content) + ".txt");
      assertThat(receipt.filename()).isEqualTo("a.TXT");
    }
    assertThat(store.keys())
        .singleElement()
        .satisfies(key -> assertThat(store.bytes(key)).isEqualTo(content));
  }

  @Test
  void aLargeBodyIsStagedCopiedAndReadBack() {
    byte[] content = Bytes.fresh(2 * Bytes.PART + 1);

    Exchange stored =
        ingest(
            content,
            Map.of(
                "Content-Type",
                "video/mp4",
                "CamelAwsS3Key",
                "elsewhere",
                IngestHeaders.NAME,
                "films/a"));

    assertThat(store.object(Bytes.sha256(content)).contentType()).isEqualTo("video/mp4");
    assertThat(stored.getMessage().getHeaders().keySet())
        .containsExactlyInAnyOrder("CamelAwsS3Key", IngestHeaders.NAME);
    assertThat(stored.getMessage().getHeader("CamelAwsS3Key")).isEqualTo("elsewhere");
    assertThat(store.keys()).doesNotContain("elsewhere");
    for (Object address :
        List.of(stored.getMessage().getBody(), "/files/films/a", Bytes.sha256(content))) {
      assertThat(Bytes.sha256(routes.requestBody("direct:read", address, InputStream.class)))
          .isEqualTo(Bytes.sha256(content));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 1})
  void aBodyOfAnotherLengthThanDeclaredIsRefused(int difference) {
    Exchange refused =
        ingest(
            Bytes.fresh(Bytes.PART + 10), Map.of("CamelFileLength", Bytes.PART + 10 + difference));

    assertThat(refused.getException())
        .isInstanceOf(ProblemException.class)
        .hasMessageContaining("CamelFileLength");
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void aSourceThatFailsIsClosedAndNothingIsCommitted() {
    AtomicBoolean closed = new AtomicBoolean();
    InputStream failing =
        new BulkInputStream() {
          @Override
          protected int readSome(byte[] into, int offset, int length) throws IOException {
            throw new IOException("the disk is gone");
          }

          @Override
          public void close() {
            closed.set(true);
          }
        };

    Exchange refused =
        ingest(new SequenceInputStream(Bytes.stream(2L * Bytes.PART + 5, 1), failing), Map.of());

    assertThat(refused.getException()).hasRootCauseMessage("the disk is gone");
    assertThat(closed).isTrue();
    assertThat(store.keys()).isEmpty();
  }

  @Test
  void theComponentStoresThroughThisRoute() {
    List<Integer> inRoute = new CopyOnWriteArrayList<>();
    store.before(Op.PUT_OBJECT, call -> inRoute.add(camel.getInflightRepository().size("ingest")));

    Receipt receipt = routes.requestBody("hashdrop:store", "hello", Receipt.class);

    assertThat(store.bytes(receipt.key())).isEqualTo(Bytes.utf8("hello"));
    assertThat(inRoute).containsExactly(1);
  }

  @Test
  void thereIsNoReceiptWithoutTheName() {
    store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 100, key -> key.startsWith("names/"));

    Exchange refused = ingest("hello", Map.of(IngestHeaders.NAME, "a"));

    assertThat(refused.getException()).isInstanceOf(ProblemException.class);
    assertThat(store.keys()).containsExactly(Bytes.sha256(Bytes.utf8("hello")));
  }
}
