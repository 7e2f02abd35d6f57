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
import org.apache.camel.Predicate;
import org.apache.camel.Processor;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.component.aws2.s3.AWS2S3Constants;
import org.hashdrop.activity.Actor;
import org.hashdrop.activity.ExpectedFiles;
import org.hashdrop.check.RouteCheck;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.events.EventDispatcher;
import org.hashdrop.io.PeekedStream;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.ObjectLabel;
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

  private static final String ENTRY_WRITTEN = "CamelHashdropEntryWritten";

  static Processor step(Consumer<Upload> action) {
    return exchange -> action.accept(Upload.of(exchange));
  }

  @Bean
  Processor describeUpload(FileLog files) {
    return exchange -> {
      RouteCheck.requireOutsideCheck(exchange);
      exchange.removeProperty(Upload.PROPERTY);
      Message message = exchange.getMessage();
      try {
        exchange.setProperty(Upload.PROPERTY, IngestHeaders.describe(message, Actor.of(exchange)));
        CallerMessage.open(exchange);
      } catch (ProblemException e) {
        throw files.refusedName(
            IngestHeaders.source(message),
            Actor.of(exchange),
            message.getHeader(IngestHeaders.NAME, String.class),
            e);
      }
    };
  }

  /** {@code hashdrop:store}. Its exchange may belong to another application's Camel context. */
  @Bean
  Processor storeMessage(ProducerTemplate routes) {
    return exchange -> {
      // The host application may use an exchange property of the same name.
      Object theirs = exchange.getProperty(Upload.PROPERTY);
      try {
        routes.send("direct:ingest", exchange);
      } finally {
        exchange.setProperty(Upload.PROPERTY, theirs);
      }
    };
  }

  @Bean
  Processor admitUpload(Gate gate) {
    return step(gate::admit);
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
    PeekedStream body =
        PeekedStream.of(exchange.getMessage().getMandatoryBody(InputStream.class), count);
    exchange.getMessage().setBody(body.whole());
    return body.first();
  }

  @Bean
  Processor holdOffSweep(Heartbeats heartbeats) {
    return step(upload -> upload.holding(heartbeats.hold(upload.firstKey())));
  }

  @Bean
  Processor hashBody(Admission admission, ContentChecks checks, QuotaRoom quota) {
    return exchange -> {
      Upload upload = Upload.of(exchange);
      if (upload.needsFirstBytes()) {
        upload.sawFirstBytes(peek(exchange, TypeLabel.SAMPLE));
      }
      exchange.setProperty(
          StreamWriter.STILL_WANTED, (BooleanSupplier) () -> checks.isStillWanted(upload));
      Message message = exchange.getMessage();
      message.setBody(
          new UploadStream(message.getMandatoryBody(InputStream.class), upload, admission, quota));
    };
  }

  @Bean
  Processor aimAtFirstKey() {
    return exchange -> {
      Upload upload = Upload.of(exchange);
      aim(exchange, upload.firstKey(), upload.sizeBound());
    };
  }

  @Bean
  Processor aimAtContentKey(ContentHolds holds) {
    return exchange -> {
      Upload upload = Upload.of(exchange);
      holds.awaitWritten(upload);
      String key = upload.key().toString();
      aim(exchange, upload.isHeld() ? key : upload.firstKey(), upload.size());
      exchange.getMessage().setHeader(AWS2S3Constants.DESTINATION_KEY, key);
      if (upload.isHeld()) {
        upload.buffer().setKnownSha256(upload.key().sha256());
        exchange.getMessage().setBody(upload.buffer());
      }
    };
  }

  private static void aim(Exchange exchange, String key, long length) {
    Message message = exchange.getMessage();
    message.setHeader(AWS2S3Constants.KEY, key);
    ObjectLabel label = ContentHolds.labelOf(Upload.of(exchange));
    message.setHeader(AWS2S3Constants.CONTENT_TYPE, label.contentType());
    message.setHeader(AWS2S3Constants.METADATA, label.metadata());
    message.setHeader(AWS2S3Constants.CONTENT_LENGTH, length);
  }

  @Bean
  Processor noteReceived() {
    return exchange ->
        Upload.of(exchange).received(exchange.getMessage().getMandatoryBody(Received.class));
  }

  @Bean
  Processor checkUpload(Gate gate) {
    return step(gate::judge);
  }

  @Bean
  Processor rejectFile() {
    return RouteCheck::reject;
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
  Processor recordName(NameIndex names, QuotaRoom quota) {
    return step(
        upload -> {
          if (upload.isUnchanged()) {
            return;
          }
          ContentHolds.keep(upload);
          Version version = upload.version().orElse(null);
          if (version != null) {
            quota.record(upload, version, () -> names.add(version, Receipts.recordedType(upload)));
          }
        });
  }

  @Bean
  Processor recordActivity(FileLog files, ExpectedFiles expected) {
    return exchange -> {
      Upload upload = Upload.of(exchange);
      upload
          .event()
          .ifPresent(
              event -> {
                Optional.ofNullable(event.name()).ifPresent(expected::noteFile);
                exchange.setProperty(ENTRY_WRITTEN, files.record(upload, event));
              });
    };
  }

  @Bean
  Processor recordEvent(EventDispatcher events) {
    return step(
        upload -> {
          if (upload.isAnnounced()) {
            upload.event().ifPresent(upload.hasStableId() ? events::publish : events::publishHeld);
          }
        });
  }

  @Bean
  Processor awaitActivity() {
    return exchange -> {
      if (exchange.removeProperty(ENTRY_WRITTEN) instanceof Runnable written) {
        written.run();
      }
    };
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

  /** Reports the caught failure, and rethrows it as a {@link ProblemException}. */
  @Bean
  Processor refuseUpload(FileLog files) {
    return exchange -> {
      throw files.refused(
          Upload.of(exchange),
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
  Processor releaseUpload(ContentHolds holds) {
    return exchange -> {
      CallerMessage.close(exchange);
      holds.abandon(Upload.of(exchange));
      Upload.of(exchange).release();
    };
  }

  // The conditions are beans because a Simple expression calls methods by reflection, which costs a
  // tenth of the time to store a small file.

  @Bean
  Predicate isNewContent() {
    return exchange -> !Upload.of(exchange).isDuplicate();
  }

  @Bean
  Predicate isHeld() {
    return exchange -> Upload.of(exchange).isHeld();
  }

  @Bean
  Predicate isStaged() {
    return exchange -> Upload.of(exchange).isStaged();
  }

  @Bean
  Predicate isStagedToDelete() {
    return exchange -> Upload.of(exchange).isStagedToDelete();
  }
}
