package org.hashdrop.cli;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.SettingsLayer;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringBootExceptionReporter;
import org.springframework.boot.context.config.ConfigDataException;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.boot.web.server.PortInUseException;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;

/** Explains in one sentence why startup failed, if the cause is one that the user can fix. */
@Order(Ordered.HIGHEST_PRECEDENCE)
public final class StartFailures implements SpringBootExceptionReporter {
  /** Keeps Spring from printing a stack trace for a failure that {@link #explain} covers. */
  @Override
  public boolean reportException(Throwable failure) {
    return explain(failure).isPresent();
  }

  /** A message for the innermost cause that this class recognizes. */
  public static Optional<String> explain(Throwable failure) {
    String sentence = null;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SetupException) {
        return Optional.ofNullable(cause.getMessage());
      }
      sentence = Optional.ofNullable(describe(cause)).orElse(sentence);
    }
    return Optional.ofNullable(sentence);
  }

  private static @Nullable String describe(Throwable cause) {
    if (cause instanceof BindException wrong) {
      return mustBe(wrong.getName().toString(), wrong.getTarget().getType().toClass());
    }
    if (cause instanceof InvalidConfigurationPropertyValueException wrong
        && wrong.getName().endsWith(".port")) {
      return mustBe(wrong.getName(), Integer.class);
    }
    if (cause instanceof PortInUseException taken) {
      return "Port " + taken.getPort() + " is in use; stop the program that uses it, or set PORT.";
    }
    if (cause instanceof java.net.BindException
        && !String.valueOf(cause.getMessage()).contains("in use")) {
      return "The service cannot listen on its address ("
          + cause.getMessage()
          + "); check HOST and PORT.";
    }
    if (cause instanceof MarkedYAMLException yaml) {
      // The exception's message quotes the line, and some problem texts quote the value. Either may
      // contain a secret.
      return "The settings file is not valid YAML at line "
          + (yaml.getProblemMark().getLine() + 1)
          + ": "
          + (String.valueOf(yaml.getProblem()).matches("(?is).*(alias|anchor|tag)\\b.*")
              ? "a value that begins with *, & or ! must be in quotes"
              : yaml.getProblem())
          + ".";
    }
    if (cause instanceof YAMLException) {
      return "The settings file cannot be read as YAML; it contains a control character, or is not a text file.";
    }
    return cause instanceof ConfigDataException ? cause.getMessage() : null;
  }

  /** The value is left out, since it may be a secret. */
  private static String mustBe(String name, Class<?> type) {
    String variable =
        Map.of("server.port", "PORT", "server.address", "HOST")
            .getOrDefault(name, SettingsLayer.variable(name));
    return "%s (%s) must be %s.".formatted(variable, name, expected(type));
  }

  private static String expected(Class<?> type) {
    if (type.isEnum()) {
      return Stream.of(type.getEnumConstants())
          .map(choice -> choice.toString().toLowerCase(Locale.ROOT).replace('_', '-'))
          .collect(Collectors.joining(", ", "one of ", ""));
    }
    return switch (type.getSimpleName()) {
      case "DataSize" -> "a number with a unit, such as 500KB, 10MB or 2GB";
      case "Duration" -> "a number with a unit, such as 500ms, 5s or 24h";
      case "Keep" -> "forever, or a time from 1s to 36500d with its unit, such as 90d";
      case "int", "Integer", "long", "Long" -> "a whole number";
      case "boolean", "Boolean" -> "true or false";
      case "InetAddress" -> "an address of this machine, such as 127.0.0.1 or 0.0.0.0";
      default -> "given in the form that docs/reference/settings.md shows";
    };
  }
}
