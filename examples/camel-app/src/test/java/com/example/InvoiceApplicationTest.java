package com.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.UUID;
import org.apache.camel.CamelContext;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.Route;
import org.apache.camel.component.aws2.s3.AWS2S3Component;
import org.apache.camel.component.mock.MockEndpoint;
import org.apache.camel.test.spring.junit5.CamelSpringBootTest;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/** Needs a bucket, given by the UPLOAD_BUCKET variables, and leaves its files there. */
@CamelSpringBootTest
@SpringBootTest(properties = {"upload.events.uri=mock:events", "upload.folder-of-our-own=x"})
class InvoiceApplicationTest {
  @Autowired private ApplicationContext beans;
  @Autowired private CamelContext camel;
  @Autowired private ProducerTemplate routes;

  private static String sha256(InputStream bytes) throws Exception {
    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    try (InputStream in = new DigestInputStream(bytes, digest)) {
      in.transferTo(OutputStream.nullOutputStream());
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  @Test
  void aFileLargerThanTheHeapIsStoredAnnouncedAndReadBack() throws Exception {
    String name = UUID.randomUUID() + ".pdf";
    Path hidden = Files.createDirectories(Path.of("target/invoices")).resolve("." + name);
    try (RandomAccessFile file = new RandomAccessFile(hidden.toFile(), "rw")) {
      file.seek(150_000_000);
      file.writeBytes(name);
    }
    String sha256 = sha256(Files.newInputStream(hidden));
    Files.move(hidden, hidden.resolveSibling(name));

    MockEndpoint events = camel.getEndpoint("mock:events", MockEndpoint.class);
    await()
        .atMost(Duration.ofSeconds(90))
        .untilAsserted(
            () ->
                assertThat(events.getReceivedExchanges())
                    .extracting(event -> event.getIn().getBody(String.class))
                    .anyMatch(json -> json.contains(sha256) && json.contains("invoices/" + name)));
    assertThat(sha256(routes.requestBody("direct:read", name, InputStream.class)))
        .isEqualTo(sha256);
  }

  @Test
  void aBodyIsStoredOnlyIfItIsWhatWasDeclared() {
    String text = UUID.randomUUID().toString();
    assertThatThrownBy(
            () -> routes.requestBodyAndHeader("hashdrop:store", text, "CamelFileLength", 99))
        .hasCauseInstanceOf(ProblemException.class);
    Receipt receipt = routes.requestBody("hashdrop:store", text, Receipt.class);
    assertThat(receipt.duplicate()).isFalse();
    assertThat(routes.requestBody("hashdrop:read", receipt, String.class)).isEqualTo(text);
  }

  @Test
  void theApplicationKeepsItsNamesAndItsOwnS3Component() {
    assertThat(camel.getRoutes())
        .extracting(Route::getId)
        .containsExactlyInAnyOrder("ingest", "stored", "read");
    assertThat(beans.getBeanDefinitionNames())
        .filteredOn(name -> beans.getType(name).getName().startsWith("org.hashdrop"))
        .allMatch(name -> name.contains("hashdrop"));
    assertThat(camel.getComponent("aws2-s3")).isExactlyInstanceOf(AWS2S3Component.class);
    assertThat(camel.isStreamCaching()).isTrue();
    assertThat(beans.getEnvironment().getProperty("server.shutdown")).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "jakarta.servlet.Servlet",
        "org.apache.kafka.clients.producer.Producer",
        "org.apache.sshd.client.SshClient",
        "com.hierynomus.smbj.SMBClient",
        "org.gaul.s3proxy.S3Proxy"
      })
  void noServerAndNoOtherProtocolComesAlong(String type) {
    assertThat(ClassUtils.isPresent(type, null)).isFalse();
  }
}
