package org.hashdrop.memory;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import org.hashdrop.content.Sizes;
import org.hashdrop.time.Ticker;

/**
 * Returns memory to the operating system after heavy load. An idle JVM never runs its garbage
 * collector, so it would keep the largest heap that it ever needed.
 */
final class HeapTrimmer implements AutoCloseable {
  /** About what a client's thread keeps alive on the heap. */
  private static final long PER_THREAD = 128 * Sizes.KIB;

  /** A smaller gain is not worth a full collection's pause. */
  private static final long LEAST_GAIN = 32 * Sizes.MIB;

  private final BufferBudget budget;
  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private final Ticker timer;
  private long highestLoad;
  private long lowestLoad = Long.MAX_VALUE;
  private boolean trimmedUnderLoad;

  HeapTrimmer(BufferBudget budget) {
    this.budget = budget;
    timer = new Ticker("heap-trimmer", Duration.ofSeconds(10), this::trimIfLoadHasFallen);
  }

  private void trimIfLoadHasFallen() {
    long load = budget.takePeak() + threads.getThreadCount() * PER_THREAD;
    highestLoad = Math.max(highestLoad, load);
    lowestLoad = Math.min(lowestLoad, load);
    boolean atRest = load - lowestLoad < LEAST_GAIN / 8;
    boolean halved = load <= highestLoad / 2 && highestLoad - load >= LEAST_GAIN;
    // The last clients of a load peak use more heap than estimated, so trim again once idle.
    if (halved || (atRest && trimmedUnderLoad)) {
      trimmedUnderLoad = !atRest;
      highestLoad = load;
      budget.pool.drain();
      System.gc();
    }
  }

  @Override
  public void close() {
    timer.close();
  }
}
