package org.hashdrop.cli;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.download.ContentReader;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.store.Contents;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.store.Pages;
import org.hashdrop.store.StoreThreads;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Hashes all content again and follows every name. Damaged objects are marked for healing. */
@Component("verify")
final class VerifyCommand implements BatchCommand {
  private static final int BATCH = 256;

  @JsonInclude(JsonInclude.Include.NON_NULL)
  private record Finding(String finding, String key, @Nullable String name, String detail) {}

  private final Contents contents;
  private final ContentReader reader;
  private final NameIndex names;
  private final StoreThreads threads;

  VerifyCommand(Contents contents, ContentReader reader, NameIndex names, StoreThreads threads) {
    this.contents = contents;
    this.reader = reader;
    this.names = names;
    this.threads = threads;
  }

  @Override
  public int run(List<String> operands, PrintStream results) {
    AtomicLong findings = new AtomicLong();
    try (Progress progress = new Progress()) {
      Consumer<Finding> report =
          finding -> {
            findings.incrementAndGet();
            progress.clear();
            results.println(Json.write(finding));
          };
      long objects =
          inBatches(
              contents.list("", Integer.MAX_VALUE),
              content -> check(content, progress).ifPresent(report));
      long versions = inBatches(names.allVersions(), version -> check(version).ifPresent(report));
      System.err.printf(
          "Checked %d objects and %d versions of names: %d findings.%n",
          objects, versions, findings.get());
      return findings.get() == 0 ? 0 : 1;
    } catch (ProblemException e) {
      System.err.println("The check stopped. " + e.forLog());
      return 1;
    }
  }

  private <T> long inBatches(Stream<T> items, Consumer<T> check) {
    return Pages.inBatches(items, BATCH, batch -> threads.forEach(batch, check));
  }

  private Optional<Finding> check(Content content, Progress progress) {
    Optional<Finding> finding = read(content, progress);
    // A bit can flip on the way too, so only what fails twice is reported.
    if (finding.isPresent()) {
      finding = read(content, progress);
      if (finding.isEmpty()) {
        contents.clearSuspicion(content.key());
      }
    }
    progress.add(1, 0);
    return finding;
  }

  private Optional<Finding> read(Content content, Progress progress) {
    byte[] chunk = new byte[64 * Sizes.KIB];
    try (InputStream bytes = reader.open(content, 0, content.size())) {
      for (int count = bytes.read(chunk); count >= 0; count = bytes.read(chunk)) {
        progress.add(0, count);
      }
      return Optional.empty();
    } catch (IOException | ProblemException e) {
      ProblemException error = ProblemException.from(e);
      return Optional.of(
          new Finding(
              error.problem() == Problem.DAMAGED ? "damaged" : "unreadable",
              content.key().toString(),
              null,
              error.detail()));
    }
  }

  private Optional<Finding> check(Version version) {
    return contents.find(version.key()).isPresent()
        ? Optional.empty()
        : Optional.of(
            new Finding(
                "dangling",
                version.key().toString(),
                version.name().text(),
                "The version of " + version.modified() + " points to no content."));
  }
}
