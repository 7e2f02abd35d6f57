package org.hashdrop.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class TickerTest {
  @Test
  void aTaskThatThrowsIsLoggedAndRunsAgain(CapturedOutput log) {
    AtomicInteger runs = new AtomicInteger();
    Runnable task =
        () -> {
          if (runs.incrementAndGet() == 1) {
            throw new IllegalStateException("the first run fails");
          }
        };
    try (Ticker unused = new Ticker("test", Duration.ofMillis(5), task)) {
      await().until(() -> runs.get() > 1);
    }
    assertThat(log.getAll()).contains("the first run fails");
  }
}
