package org.hashdrop.custom;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.camel.Exchange;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.content.Receipt;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** direct:ingest and direct:read as a user's routes meet them. */
class UserRoutesTest {
  @TempDir private static Path inbox;
  private static StrictS3 store;
  private static StrictS3 theirs;
  private static TestService service;
  private static ProducerTemplate camel;

  @BeforeAll
  static void start() {
    store = StrictS3.start();
    theirs = StrictS3.start();
    service =
        TestService.start(
            Settings.on(store)
                .with("upload.routes-dir", "src/test/resources/user-routes")
                .with("mine.inbox", inbox)
                .with("mine.bucket", theirs.bucket())
                .with("mine.endpoint", theirs.endpoint())
                .with("mine.region", theirs.region())
                .with("mine.access-key", theirs.accessKey())
                .with("mine.secret-key", theirs.secretKey()));
    camel = service.bean(ProducerTemplate.class);
  }

  @AfterAll
  static void stop() {
    service.close();
    store.close();
    theirs.close();
  }

  private static Exchange send(String uri, Object body, Map<String, Object> headers) {
    return camel.send(
        uri,
        exchange -> {
          exchange.getMessage().setBody(body);
          exchange.getMessage().getHeaders().putAll(headers);
        });
  }

  @Test
  void storesEveryKindOfBodyAndReadsItBack(@TempDir Path folder) throws IOException {
    byte[] bytes = Bytes.utf8("grüße");
    Path file = Files.write(folder.resolve("a"), bytes);
    for (Object body :
        List.of("grüße", bytes, file, file.toFile(), new ByteArrayInputStream(bytes))) {
      Receipt receipt = camel.requestBody("direct:ingest", body, Receipt.class);
      assertThat(store.bytes(receipt.key())).isEqualTo(bytes);
      assertThat(camel.requestBody("direct:fetch", receipt)).isEqualTo(bytes);
    }
    assertThat(store.keys("outbox/")).as("no event URI is set").isEmpty();
  }

  @Test
  void leavesOnlyHeadersThatAreStillTrue() {
    Exchange done =
        send(
            "direct:ingest",
            "abc",
            Map.of(
                "mine",
                1,
                "CamelAwsS3Key",
                "k",
                "CamelFileLength",
                3,
                "Content-Type",
                "text/html"));
    assertThat(done.getMessage().getBody(Receipt.class).contentType()).startsWith("text/html");
    assertThat(done.getMessage().getHeaders()).isEqualTo(Map.of("mine", 1, "CamelAwsS3Key", "k"));
  }

  @Test
  void storesFromAFileConsumer() throws IOException {
    byte[] bytes = Bytes.fresh(Bytes.PART + 1);
    Files.move(Files.write(inbox.resolve(".part"), bytes), inbox.resolve("scan.PDF"));
    eventually(() -> assertThat(inbox).isEmptyDirectory());
    assertThat(store.bytes(Bytes.sha256(bytes) + ".pdf")).isEqualTo(bytes);
  }

  @Test
  void storesEachPieceOfASplit() {
    camel.sendBody("direct:lines", "one,two,three");
    for (String piece : List.of("one", "two", "three")) {
      assertThat(store.bytes(Bytes.sha256(Bytes.utf8(piece)))).isEqualTo(Bytes.utf8(piece));
    }
  }

  @Test
  void aStockS3ConsumerDeletesWhatWasStored() {
    byte[] bytes = Bytes.fresh(100);
    theirs.put("in/report.csv", bytes);
    eventually(() -> assertThat(theirs.keys("in/")).isEmpty());
    assertThat(store.bytes(Bytes.sha256(bytes) + ".csv")).isEqualTo(bytes);
  }

  @Test
  void aStockHttpEndpointAnswersWithTheReceipt() {
    byte[] bytes = Bytes.fresh(100_000);
    Answer answer =
        service.http().send("POST", "/mine", bytes, "Content-Type", "image/png").is(200);
    assertThat(answer.get("contentType")).isEqualTo("image/png");
    assertThat(store.bytes(answer.get("key"))).isEqualTo(bytes);
  }

  @Test
  void aDeadLetterGetsTheOriginalBodyAndTheCause() {
    Exchange done = send("direct:careful", "abc", Map.of("CamelFileLength", 2));
    assertThat(done.getException()).isNull();
    assertThat(done.getMessage().getBody()).isEqualTo("abc failed: incomplete-body");
  }

  @Test
  void aRetryStoresBytesWholeAndRefusesASpentStream() {
    byte[] bytes = Bytes.fresh(100);
    // A short write fails the first try only, after the body has been read.
    store.inject(Op.PUT_OBJECT, Fault.STORE_SHORT, 1);
    Exchange spent = send("direct:careful", new ByteArrayInputStream(Bytes.fresh(100)), Map.of());
    assertThat(spent.getMessage().getBody(String.class)).endsWith("failed: incomplete-body");

    store.inject(Op.PUT_OBJECT, Fault.STORE_SHORT, 1);
    Exchange again = send("direct:careful", bytes, Map.of());
    assertThat(store.bytes(again.getMessage().getBody(Receipt.class).key())).isEqualTo(bytes);
    assertThat(store.keys()).doesNotContain(Bytes.sha256(new byte[0]));
  }
}
