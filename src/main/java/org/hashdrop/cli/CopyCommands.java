package org.hashdrop.cli;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hashdrop.backup.CopyListener;
import org.hashdrop.backup.Export;
import org.hashdrop.backup.Migration;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Finding;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.embedded.EmbeddedStore;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The commands migrate and export. Each prints a line for a file that it could not copy. */
@Configuration(proxyBeanMethods = false)
class CopyCommands {
  @Bean
  BatchCommand migrate(Migration migration) {
    return (operands, results) -> copy(migration::run, results, "Objects in the bucket");
  }

  @Bean
  BatchCommand export(Export files, UploadSettings settings) {
    return (operands, results) -> {
      SetupException.require(operands.size() <= 2, "export takes one --prefix.");
      SetupException.require(
          operands.stream().noneMatch(operand -> operand.contains("\uFFFD")),
          "The folder or the prefix has characters that this locale cannot read; set LC_ALL=C.UTF-8.");
      SetupException.require(
          !operands.get(0).isEmpty(),
          "The name of the folder to export to is empty; name a folder.");
      Path folder = Path.of(operands.get(0)).toAbsolutePath().normalize();
      SetupException.require(
          Stream.of(EmbeddedStore.BUCKET, "drop")
              .map(settings.dataPath()::resolve)
              .noneMatch(folder::startsWith),
          folder + " is inside the service's own store or drop folder; name another folder.");
      String prefix =
          operands.size() == 1 ? "" : operands.get(1).substring(CommandLine.PREFIX.length());
      SetupException.require(
          FileName.isStartOfOne(FileNames.normalize(prefix)),
          "No name can begin with "
              + Json.quote(prefix)
              + "; write the prefix as in --prefix=acme/.");
      return copy(listener -> files.run(folder, prefix, listener), results, "Files in the folder");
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
        "%s and verified: %d (%s). Left out: %d.%n",
        arrived, files.sum(), Sizes.describe(size.sum()), leftOut.sum());
    return leftOut.sum() == 0 ? 0 : 1;
  }
}
