package org.hashdrop.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.hashdrop.testing.s3.Call;

/** A hook that holds the first store calls that match, until it is closed. */
public final class Gate implements Consumer<Call>, AutoCloseable {
  private final Predicate<Call> matches;
  private final AtomicInteger left;
  private final CountDownLatch arrived;
  private final CountDownLatch released = new CountDownLatch(1);

  public Gate(int calls, Predicate<Call> matches) {
    this.matches = matches;
    this.left = new AtomicInteger(calls);
    this.arrived = new CountDownLatch(calls);
  }

  @Override
  public void accept(Call call) {
    if (matches.test(call) && left.getAndDecrement() > 0) {
      arrived.countDown();
      try {
        released.await();
      } catch (InterruptedException storeWentDown) {
        Thread.currentThread().interrupt();
      }
    }
  }

  public boolean isFull() {
    return arrived.getCount() == 0;
  }

  public void awaitFull() throws InterruptedException {
    assertThat(arrived.await(2, TimeUnit.MINUTES)).as("the calls to hold arrive").isTrue();
  }

  @Override
  public void close() {
    released.countDown();
  }
}
