package org.hashdrop.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hashdrop.io.TextFiles;
import org.hashdrop.settings.SettingsLayer;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;

/** Loads the settings, and warns about files that look like settings files but are not read. */
public final class SettingNames
    implements ApplicationContextInitializer<ConfigurableApplicationContext> {
  private static final Pattern OUR_VARIABLE =
      Pattern.compile("(?m)^\\h*(?:export\\h+)?(UPLOAD_\\w+)\\h*=");

  private static final Pattern NEARLY_SETTINGS =
      Pattern.compile("(?i)(application\\.(?:ya?ml|properties))(\\.txt)?");

  @Override
  public void initialize(ConfigurableApplicationContext context) {
    SettingsLayer.install(context.getEnvironment());
    warnOfDotEnv(Path.of(".env"), context.getEnvironment().getSystemEnvironment().keySet());
    Stream.of(".", "config").map(Path::of).forEach(SettingNames::warnOfMisnamedFiles);
  }

  static void warnOfMisnamedFiles(Path folder) {
    for (String name : requireNonNullElse(folder.toFile().list(), new String[0])) {
      Matcher nearly = NEARLY_SETTINGS.matcher(name);
      String right = nearly.matches() ? nearly.group(1).toLowerCase(Locale.ROOT) : name;
      // A file system that ignores case finds it anyway.
      if (!right.equals(name) && !Files.exists(folder.resolve(right))) {
        LoggerFactory.getLogger(SettingNames.class)
            .warn("{} is not read; to use it, rename it to {}.", folder.resolve(name), right);
      }
    }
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
      // An unreadable .env file is presumably meant for another program.
    }
  }
}
