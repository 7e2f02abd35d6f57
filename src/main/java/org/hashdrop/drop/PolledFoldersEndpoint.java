package org.hashdrop.drop;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.camel.Consumer;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.support.DefaultConsumer;
import org.apache.camel.support.DefaultEndpoint;
import org.hashdrop.content.SetupException;
import org.hashdrop.drop.take.FolderWatcher;
import org.jspecify.annotations.Nullable;

/**
 * Polls several folders, each on its own thread, so that an unresponsive server or a large backlog
 * does not delay the other folders.
 */
final class PolledFoldersEndpoint extends DefaultEndpoint {
  private final DropFolders folders;
  private final List<FolderSetup> setups;

  PolledFoldersEndpoint(
      String uri, DropComponent component, DropFolders folders, List<FolderSetup> setups) {
    super(uri, component);
    this.setups = setups;
    this.folders = folders;
  }

  @Override
  public Producer createProducer() {
    throw new SetupException("A route can only read from " + getEndpointUri() + ".");
  }

  @Override
  public Consumer createConsumer(Processor processor) throws Exception {
    Consumer consumer = new PollingConsumer(processor);
    configureConsumer(consumer);
    return consumer;
  }

  private final class PollingConsumer extends DefaultConsumer {
    private final List<FolderWatcher> watchers = new ArrayList<>();
    private @Nullable ScheduledExecutorService threads;

    PollingConsumer(Processor processor) {
      super(PolledFoldersEndpoint.this, processor);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // poll() throws nothing.
    protected void doStart() throws Exception {
      super.doStart();
      threads =
          getCamelContext()
              .getExecutorServiceManager()
              .newScheduledThreadPool(this, "drop-folders", Math.max(1, setups.size()));
      for (FolderSetup setup : setups) {
        FolderWatcher watcher = folders.watch(setup, getProcessor(), this::isRunAllowed);
        watchers.add(watcher);
        threads.scheduleWithFixedDelay(
            () -> poll(watcher), 0, LocalDropEndpoint.POLL_MILLIS, TimeUnit.MILLISECONDS);
      }
    }

    private void poll(FolderWatcher watcher) {
      try {
        watcher.poll();
      } catch (RuntimeException e) {
        handleException(e);
      }
    }

    @Override
    protected void doStop() throws Exception {
      if (threads != null) {
        getCamelContext().getExecutorServiceManager().shutdownNow(threads);
      }
      watchers.forEach(folders::close);
      watchers.clear();
      super.doStop();
    }
  }
}
