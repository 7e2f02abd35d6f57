package org.hashdrop.ingest;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.camel.Exchange;
import org.apache.camel.InvalidPayloadException;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.hashdrop.content.Peeked;
import org.hashdrop.content.Sizes;
import org.hashdrop.events.Events;
import org.hashdrop.names.NameIndex;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.Received;
import org.hashdrop.store.StreamWriter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The steps that routes/ingest.yaml names, in the order of their use. */
@Configuration(proxyBeanMethods = false)
class IngestSteps {
  private static final Logger log = LoggerFactory.getLogger(IngestSteps.class);

  private static Processor step(Consumer<Upload> action) {
    return exchange -> action.accept(Upload.of(exchange));
  }

  @Bean
  Processor describeUpload() {
    return exchange -> {
      exchange.removeProperty(Upload.PROPERTY);
      exchange.setProperty(Upload.PROPERTY, IngestHeaders.describe(exchange.getMessage()));
      CallerMessage.open(exchange);
    };
  }

  @Bean
  Processor admitUpload(Admission admission) {
    return step(admission::check);
  }

  @Bean
  Processor lookUpDeclaredDigest(ContentChecks checks) {
    return exchange -> {
      Upload upload = Upload.of(exchange);
      if (upload.expected() != null
          && upload.length() == Sizes.UNKNOWN
          && peek(exchange, 1).length == 0) {
        upload.withLength(0);
      }
      checks.lookUpDeclared(upload);
    };
  }

  private static byte[] peek(Exchange exchange, int count)
      throws InvalidPayloadException, IOException {
    Peeked body = Peeked.of(exchange.getMessage().getMandatoryBody(InputStream.class), count);
    exchange.getMessage().setBody(body.whole());
    return body.first();
  }

  @Bean
  Processor holdOffSweep(Heartbeats heartbeats) {
    return step(upload -> upload.holding(heartbeats.hold(upload.firstKey())));
  }

  @Bean
  Processor hashBody(Admission admission, ContentChecks checks) {
    return exchange -> {
      Upload upload = Upload.of(exchange);
      if (upload.needsFirstBytes()) {
        upload.sawFirstBytes(peek(exchange, TextCharset.SAMPLE));
      }
      exchange.setProperty(
          StreamWriter.STILL_WANTED, (BooleanSupplier) () -> checks.isStillWanted(upload));
      Message message = exchange.getMessage();
      message.setBody(
          new UploadStream(message.getMandatoryBody(InputStream.class), upload, admission));
    };
  }

  @Bean
  Processor noteReceived() {
    return exchange ->
        Upload.of(exchange).received(exchange.getMessage().getMandatoryBody(Received.class));
  }

  @Bean
  Processor lookUpContentKey(ContentChecks checks) {
    return step(checks::lookUpReceived);
  }

  @Bean
  Processor checkStagedLength(ContentChecks checks) {
    return step(checks::checkStagedLength);
  }

  @Bean
  Processor checkStoredLength(ContentChecks checks) {
    return step(checks::checkStoredLength);
  }

  @Bean
  Processor recordName(NameIndex names) {
    return step(
        upload -> upload.version().filter(version -> !upload.isUnchanged()).ifPresent(names::add));
  }

  @Bean
  Processor recordEvent(Optional<Events> events) {
    return step(
        upload ->
            events
                .filter(outbox -> !upload.isUnchanged())
                .ifPresent(
                    outbox -> outbox.announce(upload.id(), upload.source(), upload.fullReceipt())));
  }

  @Bean
  Processor issueReceipt(FileLog files) {
    return exchange -> {
      Upload upload = Upload.of(exchange);
      upload.committed();
      files.stored(upload);
      exchange.getMessage().setBody(upload.receipt());
    };
  }

  /** Reports the caught failure and throws it on, as an error from the catalogue. */
  @Bean
  Processor refuseUpload(FileLog files) {
    return exchange -> {
      Upload upload = Upload.of(exchange);
      throw files.refused(
          upload.source(),
          upload.filename(),
          requireNonNull(exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Throwable.class)));
    };
  }

  @Bean
  Processor leaveStagedToSweep() {
    return exchange ->
        log.warn(
            "{} could not be deleted; the sweep will remove it.", Upload.of(exchange).firstKey());
  }

  @Bean
  Processor releaseUpload() {
    return exchange -> {
      CallerMessage.close(exchange);
      Upload.of(exchange).release();
    };
  }
}
