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
 * camel-file's endpoint with our own poll. Its scheduling and life cycle stay, but no option lets
 * its own poll do this job: that holds a whole directory in memory, reads names through
 * java.io.File, which loses those that do not fit the locale, follows links, and moves a file
 * without checking that it is still the one that was read.
 */
final class LocalDropEndpoint extends FileEndpoint {
  /** A poll with nothing due makes no system call. */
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
