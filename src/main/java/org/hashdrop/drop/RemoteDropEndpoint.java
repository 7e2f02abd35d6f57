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
import org.hashdrop.drop.remote.RemoteUrl;
import org.jspecify.annotations.Nullable;

/** All of UPLOAD_DROP_REMOTES, each on its own thread, so that a silent server stalls no other. */
final class RemoteDropEndpoint extends DefaultEndpoint {
  private final DropFolders folders;

  RemoteDropEndpoint(String uri, DropComponent component, DropFolders folders) {
    super(uri, component);
    this.folders = folders;
  }

  @Override
  public Producer createProducer() {
    throw new SetupException("A route can only read from drop:remote.");
  }

  @Override
  public Consumer createConsumer(Processor processor) throws Exception {
    Consumer consumer = new RemoteConsumer(processor, folders.remotes());
    configureConsumer(consumer);
    return consumer;
  }

  private final class RemoteConsumer extends DefaultConsumer {
    private final List<RemoteUrl> remotes;
    private final List<Watcher> watchers = new ArrayList<>();
    private @Nullable ScheduledExecutorService threads;

    RemoteConsumer(Processor processor, List<RemoteUrl> remotes) {
      super(RemoteDropEndpoint.this, processor);
      this.remotes = remotes;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // poll() throws nothing.
    protected void doStart() throws Exception {
      super.doStart();
      threads =
          getCamelContext()
              .getExecutorServiceManager()
              .newScheduledThreadPool(this, "drop-remote", Math.max(1, remotes.size()));
      for (RemoteUrl url : remotes) {
        Watcher watcher =
            folders.watch(url, getProcessor(), new TakeListener() {}, this::isRunAllowed);
        watchers.add(watcher);
        threads.scheduleWithFixedDelay(
            () -> poll(watcher), 0, LocalDropEndpoint.POLL_MILLIS, TimeUnit.MILLISECONDS);
      }
    }

    private void poll(Watcher watcher) {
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
