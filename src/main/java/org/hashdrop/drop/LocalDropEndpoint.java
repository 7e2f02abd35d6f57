package org.hashdrop.drop;

import java.io.File;
import java.util.Optional;
import org.apache.camel.Processor;
import org.apache.camel.component.file.FileConsumer;
import org.apache.camel.component.file.FileEndpoint;
import org.apache.camel.component.file.GenericFileOperations;
import org.hashdrop.drop.take.FolderWatcher;
import org.jspecify.annotations.Nullable;

/**
 * A camel-file endpoint whose poll is replaced by Hashdrop's. Camel still does the scheduling and
 * the life cycle.
 *
 * <p>No option makes camel-file's own poll suitable. It holds a whole directory in memory, and it
 * follows links. It reads names through java.io.File, which loses names that the locale cannot
 * encode. It also moves a file without checking that the file is unchanged since it was read.
 */
final class LocalDropEndpoint extends FileEndpoint {
  /** Polling this often is cheap, because a poll with nothing due makes no system call. */
  static final long POLL_MILLIS = 50;

  private final DropFolders folders;
  private final FolderSetup setup;

  LocalDropEndpoint(String uri, DropComponent component, DropFolders folders) {
    super(uri, component);
    this.folders = folders;
    setup = folders.setups().local();
    setFile(FolderSetups.create(setup).toFile());
    setAutoCreate(false);
    setInitialDelay(0);
    setDelay(POLL_MILLIS);
  }

  @Override
  protected FileConsumer newFileConsumer(
      Processor processor, GenericFileOperations<File> operations) {
    return new FileConsumer(this, processor, operations, createGenericFileStrategy()) {
      private volatile @Nullable FolderWatcher watcher;

      @Override
      protected void doStart() throws Exception {
        watcher =
            folders.watch(
                setup, getProcessor(), () -> isRunAllowed() && !isSuspendingOrSuspended());
        super.doStart();
      }

      @Override
      protected int poll() {
        Optional.ofNullable(watcher).ifPresent(FolderWatcher::poll);
        return 0;
      }

      @Override
      protected void doStop() throws Exception {
        super.doStop();
        Optional.ofNullable(watcher).ifPresent(folders::close);
        watcher = null;
      }
    };
  }
}
