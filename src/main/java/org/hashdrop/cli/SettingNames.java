package org.hashdrop.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.hashdrop.io.TextFiles;
import org.hashdrop.settings.SettingsLayer;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;

/** Has the settings read, and says so if a file that looks like settings is not among them. */
public final class SettingNames
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  private static final Pattern OUR_VARIABLE =
      Pattern.compile("(?m)^\\h*(?:export\\h+)?(UPLOAD_\\w+)\\h*=");

  @Override
  public void initialize(ConfigurableApplicationContext context) {
    SettingsLayer.install(context.getEnvironment());
    warnOfDotEnv(Path.of(".env"), context.getEnvironment().getSystemEnvironment().keySet());
  }

  static void warnOfDotEnv(Path file, Set<String> variables) {
    try {
      List<String> unset =
          OUR_VARIABLE
              .matcher(Files.isRegularFile(file) ? TextFiles.decode(Files.readAllBytes(file)) : "")
              .results()
              .map(line -> line.group(1))
              .filter(name -> !variables.contains(name))
              .toList();
      if (!unset.isEmpty()) {
        LoggerFactory.getLogger(SettingNames.class)
            .warn(
                ".env is not read, so its {} has no effect. To load it, first run: set -a; . ./.env; set +a",
                String.join(", ", unset));
      }
    } catch (IOException ignored) {
      // Then it is someone else's.
    }
  }
}
