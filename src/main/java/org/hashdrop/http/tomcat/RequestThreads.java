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
 * Runs Tomcat's requests. When a crowd arrives at once, starting its threads takes seconds.
 * Tomcat's own pool does that on the thread that watches all sockets, and in order of arrival, so a
 * probe would wait for the whole crowd. This one has a thread for it, and takes the newest first.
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

  /** The error means that the system has no more threads to give. */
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
