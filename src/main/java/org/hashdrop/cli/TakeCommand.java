package org.hashdrop.cli;

import java.io.PrintStream;
import java.util.List;
import org.hashdrop.content.Receipt;
import org.hashdrop.drop.DropFolders;
import org.hashdrop.drop.TakeListener;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Stores the files of one folder by the drop folder's rules, and prints their receipts. */
@Component("take")
final class TakeCommand implements BatchCommand {
  private final DropFolders folders;

  private final @Nullable String inbox;

  TakeCommand(DropFolders folders, Environment environment) {
    this.inbox = environment.getProperty(CommandLine.INBOX);
    this.folders = folders;
  }

  @Override
  public int run(List<String> operands, PrintStream results) {
    try (Progress progress = new Progress()) {
      TakeListener listener =
          new TakeListener() {
            @Override
            public void sent(long bytes) {
              progress.add(0, bytes);
            }

            @Override
            public void stored(Receipt receipt) {
              progress.clear();
              results.println(receipt);
              progress.add(1, 0);
            }
          };
      return folders.take(operands.isEmpty() ? null : operands.get(0), inbox, listener) ? 0 : 1;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return 1;
    }
  }
}
