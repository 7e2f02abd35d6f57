package org.hashdrop.drop;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.apache.camel.Exchange;
import org.apache.camel.Predicate;
import org.apache.camel.Processor;
import org.apache.camel.util.function.ThrowingConsumer;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.drop.take.EarlierVersions;
import org.hashdrop.drop.take.FileAttempt;
import org.hashdrop.ingest.Admission;
import org.hashdrop.ingest.FileLog;
import org.hashdrop.quota.Quotas;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The steps that routes/drop.yaml names, in the order of their use. */
@Configuration(proxyBeanMethods = false)
class DropSteps {
  private static Processor step(ThrowingConsumer<FileAttempt, IOException> action) {
    return exchange -> action.accept(DroppedFile.of(exchange));
  }

  @Bean
  Processor lookUpEarlierVersion(EarlierVersions versions) {
    return step(file -> file.lookUp(versions));
  }

  @Bean
  Processor openFile(Admission admission, Quotas quotas) {
    return exchange -> DroppedFile.of(exchange).open(exchange.getMessage(), admission, quotas);
  }

  @Bean
  Processor noteStored() {
    return exchange ->
        DroppedFile.of(exchange).noteStored(exchange.getMessage().getMandatoryBody(Receipt.class));
  }

  @Bean
  Processor noteRefusal(FileLog files) {
    return exchange -> {
      Throwable caught =
          requireNonNull(exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Throwable.class));
      DroppedFile.of(exchange).noteRefusal(ProblemException.from(caught), files);
    };
  }

  @Bean
  Processor rememberKept() {
    return step(FileAttempt::rememberKept);
  }

  @Bean
  Processor claimAndVerify() {
    return step(FileAttempt::claimAndVerify);
  }

  @Bean
  Processor moveToFailed() {
    return step(FileAttempt::moveToFailed);
  }

  @Bean
  Processor moveToDone() {
    return step(FileAttempt::moveToDone);
  }

  @Bean
  Processor deleteFile() {
    return step(FileAttempt::delete);
  }

  @Bean
  Processor sweepDoneFiles(DropFolders folders) {
    return exchange -> folders.deleteOldFiles();
  }

  @Bean
  Predicate isUnstored() {
    return exchange -> !DroppedFile.of(exchange).isStored();
  }

  @Bean
  Predicate isRefused() {
    return exchange -> DroppedFile.of(exchange).isRefused();
  }

  @Bean
  Predicate isVerified() {
    return exchange -> DroppedFile.of(exchange).isVerified();
  }

  @Bean
  Predicate keepsFiles() {
    return exchange -> DroppedFile.of(exchange).rules().keeps();
  }

  @Bean
  Predicate deletesFiles() {
    return exchange -> DroppedFile.of(exchange).rules().deletes();
  }
}
