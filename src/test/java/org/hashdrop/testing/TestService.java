package org.hashdrop.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import org.hashdrop.Hashdrop;
import org.hashdrop.cli.CommandLine;
import org.hashdrop.memory.BufferBudget;
import org.springframework.context.ConfigurableApplicationContext;

/** The whole service in this JVM, on a real port. */
public final class TestService implements AutoCloseable {
  private final ConfigurableApplicationContext context;

  private TestService(Settings settings) {
    context = Hashdrop.start(CommandLine.parse(settings.arguments()));
  }

  public static TestService start(Settings settings) {
    return new TestService(settings);
  }

  public Http http() {
    return new Http(port());
  }

  public Wire wire() throws IOException {
    return new Wire(port());
  }

  public int port() {
    return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
  }

  public <T> T bean(Class<T> type) {
    return context.getBean(type);
  }

  /** Waits until every buffer is back in the budget. */
  public void awaitRest() {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(() -> assertThat(bean(BufferBudget.class).used()).isZero());
  }

  @Override
  public void close() {
    context.close();
  }
}
