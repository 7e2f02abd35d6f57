package org.hashdrop.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.apache.camel.CamelContext;
import org.apache.camel.Processor;
import org.apache.camel.support.DefaultExchange;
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

  /** Runs the steps of the sweep, now. */
  public void sweep() {
    CamelContext camel = bean(CamelContext.class);
    for (String step :
        List.of("sweepWorkspaces", "sweepOpenUploads", "sweepActivity", "sweepHolds")) {
      try {
        context.getBean(step, Processor.class).process(new DefaultExchange(camel));
      } catch (Exception e) {
        throw new IllegalStateException("the sweep failed", e);
      }
    }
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
