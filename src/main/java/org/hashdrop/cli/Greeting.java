package org.hashdrop.cli;

import org.hashdrop.store.Bucket;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.web.server.Ssl;
import org.springframework.context.ApplicationListener;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Prints where the service is and what it works on, once it is ready. */
@Component
@ConditionalOnWebApplication
final class Greeting implements ApplicationListener<ApplicationReadyEvent> {
  private final Environment environment;
  private final Bucket bucket;

  Greeting(Environment environment, Bucket bucket) {
    this.environment = environment;
    this.bucket = bucket;
  }

  @Override
  public void onApplicationEvent(ApplicationReadyEvent event) {
    System.out.printf(
        "Hashdrop %s is ready%n  address:     %s%n  store:       %s%n",
        CommandLine.version(), address(), bucket.description());
  }

  private String address() {
    String host = environment.getRequiredProperty("server.address");
    boolean tls =
        Binder.get(environment)
            .bind("server.ssl", Ssl.class)
            .map(ssl -> ssl.isEnabled())
            .orElse(false);
    return "%s://%s:%s%s/"
        .formatted(
            tls ? "https" : "http",
            host.contains(":") ? "[" + host + "]" : host,
            environment.getProperty("local.server.port", "?"),
            environment.getProperty("server.servlet.context-path", ""));
  }
}
