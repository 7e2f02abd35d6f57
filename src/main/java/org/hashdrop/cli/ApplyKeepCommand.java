package org.hashdrop.cli;

import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.hashdrop.content.Json;
import org.hashdrop.content.Sizes;
import org.hashdrop.retention.HoldSweep;
import org.hashdrop.retention.OlderFiles;
import org.springframework.stereotype.Component;

/**
 * Lists the files already stored that would expire under the current retention settings. With
 * --yes, it applies those settings to them.
 */
@Component("apply-keep")
final class ApplyKeepCommand implements BatchCommand {
  private final OlderFiles olderFiles;
  private final HoldSweep sweep;

  ApplyKeepCommand(OlderFiles olderFiles, HoldSweep sweep) {
    this.olderFiles = olderFiles;
    this.sweep = sweep;
  }

  @Override
  public int run(List<String> operands, PrintStream results) {
    boolean apply = operands.contains(CommandLine.YES);
    LongAdder due = new LongAdder();
    LongAdder dueBytes = new LongAdder();
    LongAdder later = new LongAdder();
    try (Progress progress = new Progress()) {
      olderFiles.run(
          apply,
          ending -> {
            (ending.due() ? due : later).increment();
            dueBytes.add(ending.due() ? ending.size() : 0);
            progress.clear();
            results.println(Json.write(ending));
          },
          () -> progress.add(1, 0));
    }
    boolean done = !apply || sweep.run();
    System.err.printf(
        apply
            ? "Applied. Files that have expired: %d (%s). Files that will expire later: %d.%n"
            : "Nothing was changed. Files that would expire now with --yes: %d (%s). Later: %d.%n",
        due.sum(),
        Sizes.describe(dueBytes.sum()),
        later.sum());
    return done ? 0 : 1;
  }
}
