package org.hashdrop.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;

/**
 * The program's arguments. Parsing them loads no framework, so that --help is fast.
 *
 * @param settings the {@code --name=value} arguments, which go to Spring
 * @param answer the text to print in place of running anything
 */
public record CommandLine(
    String command, List<String> operands, List<String> settings, @Nullable String answer) {
  private static final Map<String, Integer> OPERANDS =
      Map.of(
          "serve",
          0,
          "take",
          1,
          "verify",
          0,
          "check",
          0,
          "apply-keep",
          0,
          "migrate",
          0,
          "export",
          1);

  static final String YES = "--yes";
  static final String PREFIX = "--prefix=";

  /**
   * Options that are passed to their command after its operands. If they were passed as settings,
   * Spring would treat a "${" in them as a placeholder.
   */
  private static final Map<String, Predicate<String>> OPTIONS =
      Map.of("apply-keep", YES::equals, "export", arg -> arg.startsWith(PREFIX));

  /** The property that holds the value of {@code take --inbox}. */
  static final String INBOX = "hashdrop.take.inbox";

  private static final String INBOX_FLAG = "--" + INBOX + "=";

  public static CommandLine parse(String... args) {
    List<String> all = List.of(args);
    List<String> words = all.stream().filter(arg -> !arg.startsWith("-")).toList();
    String command = words.isEmpty() ? "serve" : words.get(0);
    if (all.contains("--help") || all.contains("-h") || command.equals("help")) {
      return new CommandLine("help", List.of(), List.of(), help());
    }
    if (all.contains("--version") || all.contains("-V")) {
      return new CommandLine("version", List.of(), List.of(), "Hashdrop " + version());
    }
    List<String> operands = words.stream().skip(1).toList();
    Predicate<String> isOption = OPTIONS.getOrDefault(command, arg -> false);
    List<String> settings =
        all.stream()
            .filter(arg -> arg.startsWith("-") && !isOption.test(arg))
            .map(arg -> command.equals("take") ? arg.replaceFirst("^--inbox=", INBOX_FLAG) : arg)
            .toList();
    SetupException.require(!settings.contains("--inbox"), "Write the inbox as --inbox=<id>.");
    SetupException.require(!settings.contains("--prefix"), "Write the prefix as --prefix=<text>.");
    SetupException.require(
        settings.stream().noneMatch(setting -> setting.startsWith(YES + "=")),
        "--yes takes no value; leave it out to change nothing.");
    boolean ofInbox = settings.stream().anyMatch(setting -> setting.startsWith(INBOX_FLAG));
    for (String setting : settings) {
      SetupException.require(
          setting.matches("(?s)--[\\w-]+\\.[^=]+=.*|--debug"),
          "There is no option "
              + setting.split("=", 2)[0]
              + "; write settings as --upload.max-size=10MB or --server.port=8080, or see --help.");
    }
    SetupException.require(
        OPERANDS.containsKey(command),
        "There is no command \""
            + command
            + "\"; use serve, take, check, verify, apply-keep, migrate or export, or see --help.");
    SetupException.require(
        operands.size() == OPERANDS.getOrDefault(command, 0) || (ofInbox && operands.isEmpty()),
        switch (command) {
          case "take" ->
              "take needs one folder or an inbox, as in: take /srv/scans, or: take --inbox=acme";
          case "export" -> "export needs one folder, as in: export /srv/backup --prefix=acme/";
          default -> command + " takes no arguments; see --help.";
        });
    return new CommandLine(
        command,
        Stream.concat(operands.stream(), all.stream().filter(isOption)).toList(),
        settings,
        null);
  }

  public boolean isServing() {
    return command.equals("serve");
  }

  static String version() {
    return requireNonNullElse(
        CommandLine.class.getPackage().getImplementationVersion(), "(not packaged)");
  }

  private static String help() {
    try (InputStream text = requireNonNull(CommandLine.class.getResourceAsStream("/help.txt"))) {
      return new String(text.readAllBytes(), UTF_8).stripTrailing();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
