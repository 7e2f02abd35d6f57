package org.hashdrop.drop;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.camel.CamelContext;
import org.hashdrop.content.SetupException;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.drop.folder.FolderStatus;
import org.hashdrop.drop.folder.Moves;
import org.hashdrop.drop.folder.ReservedPaths;
import org.hashdrop.settings.SetupCheck;
import org.hashdrop.store.Workspace;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** Tests the login to each drop folder, and the permissions that UPLOAD_DROP_AFTER needs. */
@Component
@Lazy
@Order(2)
final class FolderCheck implements SetupCheck {
  private final FolderSetups setups;
  private final CamelContext camel;

  FolderCheck(FolderSetups setups, CamelContext camel) {
    this.setups = setups;
    this.camel = camel;
  }

  @Override
  public void check(Report report) {
    for (FolderSetup setup : setups.all()) {
      String item =
          "folder " + setup.location() + (setup.inbox() == null ? "" : " of " + setup.inbox());
      if (setup.location() instanceof Path path && !Files.exists(path)) {
        Path parent = FolderSetups.nearestExisting(path);
        report.attempt(
            item + ": can be created",
            () ->
                SetupException.require(
                    Files.isDirectory(parent) && Files.isWritable(parent),
                    parent + " is not a writable folder; create the folder yourself."));
        continue;
      }
      try (Folder folder = setup.open(camel)) {
        FolderStatus status = new FolderStatus(folder, setup::respell);
        boolean listed =
            report.attempt(
                item + (folder.isLocal() ? ": list" : ": log in and list"),
                explained(
                    status,
                    "check its path, and that the user may read it",
                    () -> list(setup, folder)));
        if (listed && setup.drop().after() != DropSettings.After.KEEP) {
          report.attempt(
              item + ": move files",
              explained(
                  status,
                  setup.respell(
                      "use a folder that the user may write to, or set UPLOAD_DROP_AFTER=keep"),
                  () -> move(folder)));
        }
      }
    }
  }

  private static Trial explained(FolderStatus status, String remedy, Trial trial) {
    return () -> {
      try {
        trial.run();
      } catch (IOException e) {
        String advice =
            e instanceof FolderAwayException ? "check its address and the network" : remedy;
        throw new SetupException(
            status.explain(e) + (FolderStatus.isWrongSetup(e) ? "" : "; " + advice) + ".", e);
      }
    };
  }

  private void list(FolderSetup setup, Folder folder) throws IOException {
    setups.requireUsable(setup);
    folder.list("", (name, state) -> {});
  }

  /** Writes and renames a test file in .hashdrop/, where a running service ignores it. */
  private static void move(Folder folder) throws IOException {
    boolean inUse = folder.stat(ReservedPaths.CLAIMS).isPresent();
    String first = ReservedPaths.CLAIMS + "/check-" + Workspace.newId();
    if (!inUse) {
      folder.makeDirectory(ReservedPaths.CLAIMS);
    }
    try {
      folder.write(first, new byte[0]);
      folder.rename(first, first + ".moved");
    } finally {
      for (String file : List.of(first, first + ".moved")) {
        if (folder.stat(file).isPresent()) {
          folder.delete(file);
        }
      }
      if (!inUse) {
        new Moves(folder).tidy();
      }
    }
  }
}
