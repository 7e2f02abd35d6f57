package org.hashdrop.component;

import static java.util.Objects.requireNonNullElseGet;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.camel.CamelContext;
import org.apache.camel.ExtendedStartupListener;
import org.apache.camel.Processor;
import org.apache.camel.spring.boot.CamelAutoConfiguration;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.SettingsLayer;
import org.hashdrop.settings.UserCamel;
import org.hashdrop.store.StoreProbe;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.io.Resource;
import org.springframework.util.ClassUtils;

/**
 * Hashdrop without HTTP and drop folders, in a Spring context and a Camel context of its own. The
 * host application therefore sees none of its beans, routes or endpoints, and keeps its own
 * aws2-s3.
 */
final class EnclosedService implements AutoCloseable {
  private static final Pattern SERVICE_ONLY =
      Pattern.compile(
          "/org/hashdrop/(Hashdrop|(backup|cli|custom|drop|http|resumable|sftp)/[^.]+)\\.class$");

  private final AnnotationConfigApplicationContext beans = new WithoutService();

  EnclosedService(CamelContext host) throws Exception {
    try {
      start(host);
      host.addStartupListener(
          new ExtendedStartupListener() {
            @Override
            public void onCamelContextStarted(CamelContext context, boolean alreadyStarted) {}

            @Override
            public void onCamelContextFullyStarted(CamelContext context, boolean alreadyStarted) {
              beans.publishEvent(new UserCamel.RoutesLoaded());
            }
          });
      // Camel does not tell a late listener of a full start.
      if (host.isStarted()) {
        beans.publishEvent(new UserCamel.RoutesLoaded());
      }
    } catch (Exception e) {
      close();
      throw e;
    }
  }

  private void start(CamelContext host) {
    MeterRegistry meters =
        requireNonNullElseGet(
            host.getRegistry().findSingleByType(MeterRegistry.class), SimpleMeterRegistry::new);
    beans.setEnvironment(settingsOf(host));
    // As singletons, so that closing these beans does not close the host's registry.
    beans.getBeanFactory().registerSingleton("meters", meters);
    beans
        .getBeanFactory()
        .registerSingleton("userCamel", new UserCamel(host, host.createProducerTemplate()));
    beans.register(SharedConfiguration.class, CamelAutoConfiguration.class);
    beans.refresh();
    beans.getBeansOfType(MeterBinder.class).values().forEach(binder -> binder.bindTo(meters));
  }

  /** The host's upload.* settings alone: those for its own Camel must not reach ours. */
  private static ConfigurableEnvironment settingsOf(CamelContext host) {
    ConfigurableEnvironment theirs =
        host.getRegistry().findSingleByType(ConfigurableEnvironment.class);
    ConfigurableEnvironment ours = new AbstractEnvironment() {};
    ours.getPropertySources()
        .addLast(
            SettingsLayer.readAmongOthers(requireNonNullElseGet(theirs, StandardEnvironment::new)));
    ours.getPropertySources()
        .addLast(
            new MapPropertySource(
                "hashdrop",
                Map.of(
                    "hashdrop.serving", true,
                    "hashdrop.enclosed", true,
                    "camel.main.jmx-enabled", false)));
    SetupException.require(
        !ours.getProperty("upload.bucket.name", "").isEmpty()
            || ClassUtils.isPresent("org.gaul.s3proxy.S3Proxy", null),
        "Set upload.bucket.name, or add org.gaul:s3proxy for the embedded store.");
    return ours;
  }

  boolean hasStore() {
    return beans.getBean(StoreProbe.class).isAnswered();
  }

  Processor step(String name) {
    return beans.getBean(name, Processor.class);
  }

  @Override
  public void close() {
    beans.close();
  }

  /** A scan must not even read those classes: their annotations need jars that a host may lack. */
  private static final class WithoutService extends AnnotationConfigApplicationContext {
    @Override
    public Resource[] getResources(String pattern) throws IOException {
      List<Resource> kept = new ArrayList<>();
      for (Resource found : super.getResources(pattern)) {
        if (!SERVICE_ONLY.matcher(found.getURL().toString()).find()) {
          kept.add(found);
        }
      }
      return kept.toArray(Resource[]::new);
    }
  }
}
