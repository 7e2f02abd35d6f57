package org.hashdrop.cli;

import java.io.File;
import java.util.Collections;
import java.util.Set;
import org.hashdrop.content.Internal;
import org.springframework.aot.AotDetector;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.aot.AotApplicationContextInitializer;
import org.springframework.core.SpringProperties;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/**
 * Takes the beans from code that the build has generated, which shortens the start. That code has
 * every condition decided, so it is used only where none could come out otherwise: on the build's
 * Java version, with no other jar, and with no setting for a framework.
 */
@Internal
public final class PreparedWiring
    implements ApplicationListener<ApplicationEnvironmentPreparedEvent> {
  private static final Set<String> FRAMEWORKS = Set.of("spring", "server", "management", "camel");

  /** Tells apart all that our own conditions look at. A new condition needs its word here. */
  public static String variant(Environment environment) {
    return (environment.getRequiredProperty("hashdrop.serving", Boolean.class)
            ? "Service"
            : "Batch")
        + (environment.getProperty("upload.events.uri", "").isBlank() ? "" : "WithEvents")
        + javaWord();
  }

  private static String javaWord() {
    return "OnJava" + Runtime.version().feature();
  }

  private static String className(String variant) {
    return "org.hashdrop.Hashdrop__" + variant + "ApplicationContextInitializer";
  }

  @Override
  public void onApplicationEvent(ApplicationEnvironmentPreparedEvent event) {
    if (!System.getProperty("java.class.path").contains(File.pathSeparator)
        && Collections.disjoint(FRAMEWORKS, FrameworkSettings.changedGroups(event.getEnvironment()))
        && ClassUtils.isPresent(className("Service" + javaWord()), null)) {
      SpringProperties.setFlag(AotDetector.AOT_ENABLED);
      // The empty one keeps Spring from looking for its own, which would run before the settings
      // are read.
      event
          .getSpringApplication()
          .addInitializers(AotApplicationContextInitializer.forInitializerClasses(), new Chooser());
    }
  }

  private static final class Chooser
      implements ApplicationContextInitializer<ConfigurableApplicationContext> {
    @Override
    public void initialize(ConfigurableApplicationContext context) {
      AotApplicationContextInitializer.forInitializerClasses(
              className(variant(context.getEnvironment())))
          .initialize(context);
    }
  }
}
