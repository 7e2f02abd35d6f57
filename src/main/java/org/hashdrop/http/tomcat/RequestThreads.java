package org.hashdrop.http.tomcat;

import java.util.concurrent.BlockingDeque;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Runs Tomcat's requests. When many arrive together, starting their threads takes seconds. Tomcat's
 * own pool starts them on its poller thread in order of arrival, so a health probe would wait for
 * all of them. This pool has a separate starter thread, and serves the newest request first.
 */
final class RequestThreads implements Executor, AutoCloseable {
  private static final long IDLE_SECONDS = 10;
  private static final long RETRY_MILLIS = 100;

  private final SynchronousQueue<Runnable> idleThreads = new SynchronousQueue<>();
  private final BlockingDeque<Runnable> withoutThread = new LinkedBlockingDeque<>();
  private final ThreadPoolExecutor pool;
  private final Thread starter;

  RequestThreads(int most) {
    CustomizableThreadFactory factory = new CustomizableThreadFactory("http-");
    factory.setDaemon(true);
    pool = new ThreadPoolExecutor(0, most, IDLE_SECONDS, TimeUnit.SECONDS, idleThreads, factory);
    starter = factory.newThread(this::startThreads);
    starter.setName("http-starter");
    starter.start();
  }

  @Override
  public void execute(Runnable request) {
    if (!idleThreads.offer(request)) {
      withoutThread.addFirst(request);
    }
  }

  private void startThreads() {
    try {
      while (true) {
        Runnable request = withoutThread.takeFirst();
        if (!tryStart(request)
            && !idleThreads.offer(request, RETRY_MILLIS, TimeUnit.MILLISECONDS)) {
          withoutThread.addFirst(request);
        }
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  /** OutOfMemoryError here means that the operating system cannot create more threads. */
  private boolean tryStart(Runnable request) {
    try {
      pool.execute(request);
      return true;
    } catch (RejectedExecutionException | OutOfMemoryError allBusy) {
      return false;
    }
  }

  @Override
  public void close() {
    starter.interrupt();
    pool.shutdownNow();
  }
}
