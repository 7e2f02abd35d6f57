package org.hashdrop.component;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.camel.CamelContext;
import org.apache.camel.ExtendedStartupListener;
import org.apache.camel.Processor;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.spring.spi.ApplicationContextBeanRepository;
import org.apache.camel.support.DefaultRegistry;
import org.apache.camel.support.PluginHelper;
import org.apache.camel.support.ResourceHelper;
import org.hashdrop.check.CheckSettings;
import org.hashdrop.content.SetupException;
import org.hashdrop.events.EventSettings;
import org.hashdrop.net.NetworkSettings;
import org.hashdrop.settings.SettingsLayer;
import org.hashdrop.settings.SweepSettings;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.settings.UserCamel;
import org.hashdrop.store.StoreSettings;
import org.hashdrop.store.embedded.EmbeddedSettings;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.util.ClassUtils;

/**
 * Hashdrop without its ways in, in a Spring context and a Camel context of its own. The host
 * application therefore sees none of its beans, routes or endpoints, and keeps its own aws2-s3.
 */
final class EnclosedService implements AutoCloseable {
  private static final List<String> PACKAGES =
      List.of(
          "settings",
          "net",
          "memory",
          "store",
          "names",
          "events",
          "download",
          "check",
          "ingest",
          "sweep");
  private static final List<String> ROUTES = List.of("ingest", "ingest-store", "events", "sweep");

  @EnableConfigurationProperties({
    UploadSettings.class,
    SweepSettings.class,
    NetworkSettings.class,
    StoreSettings.class,
    EmbeddedSettings.class,
    EventSettings.class,
    CheckSettings.class
  })
  static final class Settings {}

  private final AnnotationConfigApplicationContext beans = new AnnotationConfigApplicationContext();
  private final DefaultCamelContext camel =
      new DefaultCamelContext(new DefaultRegistry(new ApplicationContextBeanRepository(beans)));

  EnclosedService(CamelContext host) throws Exception {
    try {
      createBeans(host);
      startRoutes();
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

  private void createBeans(CamelContext host) {
    MeterRegistry meters =
        Objects.requireNonNullElseGet(
            host.getRegistry().findSingleByType(MeterRegistry.class), SimpleMeterRegistry::new);
    beans.setEnvironment(settingsOf(host));
    // As singletons, so that closing these beans does not close the host's registry.
    beans.getBeanFactory().registerSingleton("meters", meters);
    beans
        .getBeanFactory()
        .registerSingleton("userCamel", new UserCamel(host, host.createProducerTemplate()));
    beans.getBeanFactory().registerSingleton("camel", camel);
    beans.registerBean(ProducerTemplate.class, () -> camel.createProducerTemplate());
    beans.register(Settings.class);
    beans.scan(PACKAGES.stream().map(name -> "org.hashdrop." + name).toArray(String[]::new));
    beans.refresh();
    beans.getBeansOfType(MeterBinder.class).values().forEach(binder -> binder.bindTo(meters));
  }

  /** A copy, so that reading them changes nothing for the host. */
  private static ConfigurableEnvironment settingsOf(CamelContext host) {
    ConfigurableEnvironment theirs =
        host.getRegistry().findSingleByType(ConfigurableEnvironment.class);
    StandardEnvironment ours = new StandardEnvironment();
    if (theirs != null) {
      theirs.getPropertySources().stream()
          .filter(
              source -> !ConfigurationPropertySources.isAttachedConfigurationPropertySource(source))
          .forEach(ours.getPropertySources()::addLast);
    }
    ours.getPropertySources()
        .addFirst(
            new MapPropertySource(
                "hashdrop", Map.of("hashdrop.serving", true, "hashdrop.enclosed", true)));
    SettingsLayer.installAmongOthers(ours);
    SetupException.require(
        !ours.getProperty("upload.bucket.name", "").isEmpty()
            || ClassUtils.isPresent("org.gaul.s3proxy.S3Proxy", null),
        "Set upload.bucket.name, or add org.gaul:s3proxy for the embedded store.");
    return ours;
  }

  private void startRoutes() throws Exception {
    camel.getCamelContextExtension().setName("hashdrop");
    camel.setStreamCaching(false);
    camel.disableJMX();
    camel.getShutdownStrategy().setTimeout(10);
    camel.getPropertiesComponent().addOverrideProperty("hashdrop.serving", "true");
    for (String name : ROUTES) {
      PluginHelper.getRoutesLoader(camel)
          .loadRoutes(
              ResourceHelper.resolveMandatoryResource(
                  camel, "classpath:org/hashdrop/routes/" + name + ".yaml"));
    }
    camel.start();
  }

  Processor step(String name) {
    return beans.getBean(name, Processor.class);
  }

  /** Events get their last chance, then the routes stop, and only then the store's client. */
  @Override
  public void close() {
    if (beans.isActive()) {
      beans.addApplicationListener(
          event -> {
            if (event instanceof ContextClosedEvent) {
              camel.stop();
            }
          });
    }
    beans.close();
    camel.stop();
  }
}
