package org.hashdrop.settings;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** The variables that Kubernetes sets for each Service, such as one called upload-events. */
final class KubernetesVariables {
  private static final Pattern ABOUT_A_SERVICE =
      Pattern.compile(
          ".+_(SERVICE_HOST=.*|SERVICE_PORT(_\\w+)?=\\d+|PORT_\\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?=.*)");

  /** These can have the name of a setting, such as SERVER_PORT. */
  private static final Pattern PORT_AS_URL =
      Pattern.compile("(UPLOAD|SERVER|MANAGEMENT)(_\\w+)?_PORT=(tcp|udp|sctp)://.*");

  private KubernetesVariables() {}

  /**
   * True if Kubernetes set this variable, so it is not a setting. Placeholders can still use it.
   */
  static boolean includes(String name, String value) {
    return Stream.of(ABOUT_A_SERVICE, PORT_AS_URL)
        .anyMatch(form -> form.matcher(name + "=" + value).matches());
  }

  /** Removes the Kubernetes variables that Spring would mistake for a port setting. */
  static void hidePorts(ConfigurableEnvironment environment) {
    String source = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
    if (environment.getPropertySources().get(source) instanceof MapPropertySource variables) {
      Map<String, Object> kept = new HashMap<>(variables.getSource());
      if (kept.entrySet()
          .removeIf(each -> PORT_AS_URL.matcher(each.getKey() + "=" + each.getValue()).matches())) {
        environment
            .getPropertySources()
            .replace(source, new SystemEnvironmentPropertySource(source, kept));
      }
    }
  }
}
