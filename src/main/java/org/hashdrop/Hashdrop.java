package org.hashdrop;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.Set;
import org.hashdrop.cli.BatchCommand;
import org.hashdrop.cli.CommandLine;
import org.hashdrop.cli.SettingNames;
import org.hashdrop.cli.StartFailures;
import org.hashdrop.component.SharedConfiguration;
import org.hashdrop.content.ProblemException;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;

/** Reads the command line and starts the service or a batch command. */
@SpringBootConfiguration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import(SharedConfiguration.class)
public final class Hashdrop {
  private static final int BAD_SETUP = 2;

  private Hashdrop() {}

  public static void main(String[] args) {
    try {
      CommandLine line = CommandLine.parse(args);
      if (line.answer() != null) {
        System.out.println(line.answer());
      } else if (line.isServing()) {
        start(line);
      } else {
        // Standard output carries only the results. The log and the progress go to standard error.
        PrintStream results =
            new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8);
        System.setOut(System.err);
        System.exit(runBatch(line, results));
      }
    } catch (RuntimeException failure) {
      System.err.println(StartFailures.explain(failure).orElseThrow(() -> failure));
      System.exit(BAD_SETUP);
    }
  }

  /** Starts the application that {@code line} asks for. The caller closes it. */
  public static ConfigurableApplicationContext start(CommandLine line) {
    return application(line).run(line.settings().toArray(String[]::new));
  }

  static SpringApplication application(CommandLine line) {
    SpringApplication application = new SpringApplication(Hashdrop.class);
    application.setWebApplicationType(
        line.isServing() ? WebApplicationType.SERVLET : WebApplicationType.NONE);
    application.setDefaultProperties(
        Map.of(
            "hashdrop.serving",
            line.isServing(),
            "hashdrop.checking",
            line.command().equals("check"),
            "hashdrop.stores-files",
            Set.of("serve", "take", "migrate").contains(line.command()),
            "hashdrop.needs-files",
            Set.of("export", "apply-keep").contains(line.command())));
    application.addInitializers(new SettingNames());
    return application;
  }

  /** Runs a batch command to completion, and returns its exit status. */
  public static int runBatch(CommandLine line, PrintStream results) {
    try (ConfigurableApplicationContext context = start(line)) {
      int status =
          context.getBean(line.command(), BatchCommand.class).run(line.operands(), results);
      if (results.checkError()) {
        System.err.println("The results could not be written to standard output.");
        return 1;
      }
      return status;
    } catch (ProblemException e) {
      System.err.println("The command stopped, and can be run again. " + e.forLog());
      return 1;
    }
  }
}
