package org.hashdrop.cli;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.hashdrop.backup.CopyListener;
import org.hashdrop.backup.Export;
import org.hashdrop.backup.Migration;
import org.hashdrop.content.Finding;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The commands migrate and export. Each prints a line for a file that it could not copy. */
@Configuration(proxyBeanMethods = false)
class CopyCommands {
  @Bean
  BatchCommand migrate(Migration migration) {
    return (operands, results) -> copy(migration::run, results, "objects are in the bucket");
  }

  @Bean
  BatchCommand export(Export files) {
    return (operands, results) -> {
      SetupException.require(operands.size() <= 2, "export takes one --prefix.");
      SetupException.require(
          !operands.get(0).isEmpty(), "The folder to export to is empty text; name one.");
      String prefix =
          operands.size() == 1 ? "" : operands.get(1).substring(CommandLine.PREFIX.length());
      return copy(
          listener -> files.run(Path.of(operands.get(0)), prefix, listener),
          results,
          "files are in the folder");
    };
  }

  private static int copy(Consumer<CopyListener> work, PrintStream results, String arrived) {
    LongAdder files = new LongAdder();
    LongAdder size = new LongAdder();
    LongAdder leftOut = new LongAdder();
    try (Progress progress = new Progress()) {
      work.accept(
          new CopyListener() {
            @Override
            public void copied(long bytes) {
              files.increment();
              size.add(bytes);
              progress.add(1, bytes);
            }

            @Override
            public void failed(Finding finding) {
              leftOut.increment();
              progress.clear();
              results.println(Json.write(finding));
            }
          });
    }
    System.err.printf(
        "%d %s and verified (%s); %d left out.%n",
        files.sum(), arrived, Sizes.describe(size.sum()), leftOut.sum());
    return leftOut.sum() == 0 ? 0 : 1;
  }
}
