package org.hashdrop.cli;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;

/**
 * Speeds up startup by skipping auto-configurations that do nothing until the user gives them a
 * setting. Any user setting under a group's prefix enables that group again.
 */
public final class OnDemandAutoConfiguration
    implements AutoConfigurationImportFilter, EnvironmentAware {
  private static final Map<String, Pattern> GROUPS =
      Map.of(
          "camel",
          Pattern.compile(
              "org\\.apache\\.camel\\.("
                  + "(component|language|model)\\..*\\.(?!SpringBootPlatform)\\w+"
                  + "|spring\\.boot\\.(actuate|cluster|errorregistry|routecontroller|routetemplate|security|threadpool|trace|vault)\\..*)"),
          // Spring's Jackson mappers scan the whole jar for mixins, and the actuator has a mapper
          // of its own.
          "spring",
          Pattern.compile("org\\.springframework\\.boot\\.jackson\\.autoconfigure\\..*"),
          "management",
          Pattern.compile(
              "org\\.springframework\\.boot\\..*("
                  + "metrics\\.autoconfigure\\.(export\\.(?!prometheus)|logging|ssl|startup|task|Metrics(Aspects|Endpoint)).*"
                  + "|actuate\\.autoconfigure\\.(audit|beans|condition|context|env|info|logging|management|sbom|scheduling|startup|web\\.(exchanges|mappings))\\..*"
                  + "|(Observation|ProjectInfo|SslHealthContributor|DiskSpaceHealthContributor|Mappings|HttpExchanges|Jackson2Endpoint|Jmx|JmxEndpoint)AutoConfiguration)"));

  /** Nobody can ask a batch command for its health or its metrics. */
  private static final Pattern FOR_SERVING =
      Pattern.compile(
          "org\\.springframework\\.boot\\.(actuate|health|micrometer\\.metrics\\.autoconfigure\\.(jvm|system|export))\\..*");

  private final List<Pattern> unwanted = new ArrayList<>();

  @Override
  public void setEnvironment(Environment environment) {
    Set<String> prefixes = FrameworkSettings.changedGroups((ConfigurableEnvironment) environment);
    if (!prefixes.contains("management")
        && !environment.getProperty("hashdrop.serving", Boolean.class, true)) {
      unwanted.add(FOR_SERVING);
    }
    GROUPS.forEach(
        (prefix, classes) -> {
          if (!prefixes.contains(prefix)) {
            unwanted.add(classes);
          }
        });
  }

  @Override
  public boolean[] match(@Nullable String[] classes, AutoConfigurationMetadata metadata) {
    boolean[] wanted = new boolean[classes.length];
    for (int i = 0; i < classes.length; i++) {
      String name = requireNonNullElse(classes[i], "");
      wanted[i] = unwanted.stream().noneMatch(group -> group.matcher(name).matches());
    }
    return wanted;
  }
}
