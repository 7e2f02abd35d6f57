package org.hashdrop.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.hashdrop.content.Finding;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.download.ContentReader;
import org.hashdrop.holds.FileHold;
import org.hashdrop.holds.HoldEntry;
import org.hashdrop.holds.Holds;
import org.hashdrop.holds.HoldsInForce;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.retention.HoldSweep;
import org.hashdrop.store.Contents;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.store.StoreThreads;
import org.springframework.stereotype.Component;

/**
 * Hashes all content again, and checks that every name and hold has its content. Damaged content
 * gets a damage flag, so that the next upload repairs it. Files may expire or be deleted during the
 * run.
 */
@Component("verify")
final class VerifyCommand implements BatchCommand {

  private final Contents contents;
  private final ContentReader reader;
  private final NameIndex names;
  private final Holds holds;
  private final HoldsInForce inForce;
  private final HoldSweep sweep;
  private final StoreThreads threads;

  VerifyCommand(
      Contents contents,
      ContentReader reader,
      NameIndex names,
      Holds holds,
      HoldsInForce inForce,
      HoldSweep sweep,
      StoreThreads threads) {
    this.holds = holds;
    this.inForce = inForce;
    this.sweep = sweep;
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
          threads.forAll(
              contents.list("", Integer.MAX_VALUE),
              content -> check(content, progress).ifPresent(report));
      boolean hasHolds = inForce.isOn();
      long versions =
          threads.forAll(
              names.allVersions(), version -> check(version, hasHolds).ifPresent(report));
      Instant settled = sweep.checkedUntil();
      threads.forAll(
          holds
              .all()
              .filter(listed -> listed.written().isBefore(settled))
              .flatMap(listed -> listed.standing().stream())
              .filter(hold -> hold.name() == null),
          hold -> check(hold).ifPresent(report));
      System.err.printf(
          "Checked %d objects and %d versions of names: %d findings.%n",
          objects, versions, findings.get());
      return findings.get() == 0 ? 0 : 1;
    }
  }

  private Optional<Finding> check(Content content, Progress progress) {
    Optional<Finding> finding = read(content, progress);
    // A bit can also flip in transit, so only content that fails twice is reported.
    if (finding.isPresent()) {
      finding = read(content, progress);
      if (finding.isEmpty()) {
        contents.clearSuspicion(content.key());
      }
    }
    progress.add(1, 0);
    return finding.filter(unused -> contents.find(content.key()).isPresent());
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

  private Optional<Finding> check(Version version, boolean hasHolds) {
    Optional<Content> content = contents.find(version.key());
    boolean sound =
        content.isPresent()
            && (!hasHolds || !holds.mayCollect(content.get()) || !holds.of(version).isEmpty());
    if (sound || !names.has(version)) {
      return Optional.empty();
    }
    if (content.isEmpty() && hasHolds && holds.of(version).isEmpty()) {
      // Without this entry, garbage collection could delete the content after a new upload has
      // repaired this name.
      holds.add(new HoldEntry.Unheld(version.key()));
    }
    return Optional.of(
        new Finding(
            content.isEmpty() ? "dangling" : "unheld",
            version.key().toString(),
            version.name().text(),
            "The version from "
                + version.modified()
                + (content.isEmpty()
                    ? " points to no content."
                    : " has no hold, so its content could be garbage collected. Run apply-keep --yes to give it a hold.")));
  }

  private Optional<Finding> check(FileHold nameless) {
    return contents.find(nameless.key()).isPresent() || !holds.stands(nameless)
        ? Optional.empty()
        : Optional.of(
            new Finding(
                "missing",
                nameless.key().toString(),
                null,
                "The upload without a name from " + nameless.stored() + " has no content."));
  }
}
