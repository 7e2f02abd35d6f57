package org.hashdrop.drop;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.Set;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.apache.camel.util.function.ThrowingConsumer;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.ingest.FileLog;
import org.hashdrop.ingest.IngestHeaders;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.store.Contents;
import org.hashdrop.store.SizeLimits;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The steps that routes/drop.yaml names, in the order of their use. */
@Configuration(proxyBeanMethods = false)
class DropSteps {
  private static final Set<Problem> FOR_GOOD =
      Set.of(Problem.TOO_LARGE, Problem.BAD_NAME, Problem.TYPE_NOT_ALLOWED);

  private static Processor step(ThrowingConsumer<DroppedFile, IOException> action) {
    return exchange -> action.accept(DroppedFile.of(exchange));
  }

  @Bean
  Processor lookUpEarlierVersion(NameIndex names, Contents contents) {
    return step(new EarlierVersions(names, contents)::lookUp);
  }

  /** A large local file is hashed first: a duplicate then sends nothing, and nothing is staged. */
  @Bean
  Processor openFile(SizeLimits limits) {
    return exchange -> {
      DroppedFile file = DroppedFile.of(exchange);
      Site site = file.site();
      long size = file.state().size();
      Message message = exchange.getMessage();
      message.setHeader(IngestHeaders.NAME, new FileName(file.name()).text());
      message.setHeader(IngestHeaders.SOURCE, site.folder().source());
      message.setHeader(Exchange.FILE_LENGTH, size);
      limits.requireFits(size);
      message.setHeader(IngestHeaders.REPEATS, file.repeated());
      message.setHeader(IngestHeaders.UNLESS, file.unchanged());
      if (file.isHashed() || (site.folder().isLocal() && site.lanes().isLarge(size))) {
        message.setHeader(IngestHeaders.SHA256, file.digest().hex());
      }
      message.setBody(counted(new SourceStream(file), site.reports().listener()));
    };
  }

  private static InputStream counted(InputStream bytes, TakeListener listener) {
    return new BulkInputStream() {
      @Override
      protected int readSome(byte[] into, int offset, int length) throws IOException {
        int count = bytes.read(into, offset, length);
        listener.sent(Math.max(count, 0));
        return count;
      }

      @Override
      public void close() throws IOException {
        bytes.close();
      }
    };
  }

  @Bean
  Processor noteStored() {
    return exchange -> {
      DroppedFile file = DroppedFile.of(exchange);
      Receipt receipt = exchange.getMessage().getMandatoryBody(Receipt.class);
      file.storedAs(new Sha256(receipt.sha256()));
      file.site().gate().succeeded();
      Version before = file.unchanged();
      if (before == null
          || !receipt.duplicate()
          || !before.key().toString().equals(receipt.key())) {
        file.site().reports().listener().stored(receipt);
      }
    };
  }

  /** Throws the caught failure on, unless no later try could go better. */
  @Bean
  Processor noteRefusal(FileLog files) {
    return exchange -> {
      DroppedFile file = DroppedFile.of(exchange);
      ProblemException failure =
          ProblemException.from(
              requireNonNull(exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Throwable.class)));
      if (!FOR_GOOD.contains(failure.problem())) {
        throw failure;
      }
      file.noteRefusal(files.refused(file.site().folder().source(), file.name(), failure));
      file.site().reports().refused();
    };
  }

  @Bean
  Processor rememberKept() {
    return step(
        file -> {
          if (file.isRefused()) {
            file.site().kept().passOver(file.fingerprint());
          } else {
            file.site().kept().record(file.fingerprint());
          }
        });
  }

  @Bean
  Processor claimAndVerify() {
    return step(DroppedFile::claim);
  }

  @Bean
  Processor moveToFailed() {
    return step(
        file -> {
          String reason = file.refusal().problem().code() + ": " + file.refusal().detail();
          file.site().moves().toFailed(file.path(), file.origin(), reason);
        });
  }

  @Bean
  Processor moveToDone() {
    return step(
        file -> {
          String done = file.site().moves().toDone(file.path(), file.origin());
          file.site().lateWrites().watchDone(done, file.origin(), file.state());
        });
  }

  @Bean
  Processor deleteFile() {
    return step(
        file -> file.site().lateWrites().deleteLater(file.path(), file.origin(), file.state()));
  }
}
