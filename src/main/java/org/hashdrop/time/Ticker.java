package org.hashdrop.time;

import java.time.Duration;
import org.hashdrop.content.Internal;
import org.springframework.scheduling.concurrent.ThreadPoolTaskScheduler;

/**
 * Repeats tasks on its own thread. If a task throws, the error is logged and the task goes on
 * repeating.
 */
@Internal
public final class Ticker implements AutoCloseable {
  private final ThreadPoolTaskScheduler thread = new ThreadPoolTaskScheduler();

  public Ticker(String name, Duration pause, Runnable... tasks) {
    thread.setThreadNamePrefix(name + "-");
    thread.initialize();
    for (Runnable task : tasks) {
      var unused =
          thread.scheduleWithFixedDelay(task, thread.getClock().instant().plus(pause), pause);
    }
  }

  @Override
  public void close() {
    thread.shutdown();
  }
}
