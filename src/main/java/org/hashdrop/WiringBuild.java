package org.hashdrop;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.hashdrop.cli.CommandLine;
import org.hashdrop.cli.PreparedWiring;
import org.springframework.aot.generate.ClassNameGenerator;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringApplication.AbandonedRunException;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.context.aot.ContextAotProcessor;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.javapoet.ClassName;
import org.springframework.util.FileSystemUtils;

/**
 * Generates the code for {@link PreparedWiring}, as the jar that its argument names. The build runs
 * it.
 */
final class WiringBuild extends ContextAotProcessor {
  private final GenericApplicationContext context;

  private WiringBuild(GenericApplicationContext context, Path folder) {
    super(
        Hashdrop.class,
        Settings.builder()
            .sourceOutput(folder.resolve("sources"))
            .resourceOutput(folder.resolve("hints"))
            .classOutput(folder.resolve("classes"))
            .groupId("org.hashdrop")
            .artifactId("hashdrop")
            .build());
    this.context = context;
  }

  public static void main(String[] args) throws IOException {
    System.setProperty(AOT_PROCESSING, "true");
    Path work = Files.createTempDirectory("hashdrop-wiring");
    try {
      for (String command : List.of("serve", "verify")) {
        for (String events : List.of("", "direct:any")) {
          GenericApplicationContext context = unstarted(command, "--upload.events.uri=" + events);
          new WiringBuild(context, work).performAotProcessing(context);
        }
      }
      String classes = work.resolve("classes").toString();
      try (Stream<Path> files = Files.walk(work.resolve("sources"))) {
        run(
            "javac",
            Stream.concat(
                Stream.of(
                    "-proc:none", "--release=17", "-Xlint:none", "-XDsuppressNotes", "-d", classes),
                files.filter(Files::isRegularFile).map(Path::toString)));
      }
      Files.createDirectories(Path.of(args[0]).getParent());
      run("jar", Stream.of("--create", "--no-manifest", "--file", args[0], "-C", classes, "."));
    } finally {
      FileSystemUtils.deleteRecursively(work);
    }
  }

  private static GenericApplicationContext unstarted(String... words) {
    CommandLine line = CommandLine.parse(words);
    SpringApplication application = Rehearsal.withoutVariables(line);
    application.addListeners(
        event -> {
          if (event instanceof ApplicationPreparedEvent prepared) {
            throw new AbandonedRunException(prepared.getApplicationContext());
          }
        });
    try {
      application.run(line.settings().toArray(String[]::new));
      throw new IllegalStateException("the application has started");
    } catch (AbandonedRunException stopped) {
      return (GenericApplicationContext) requireNonNull(stopped.getApplicationContext());
    }
  }

  private static void run(String tool, Stream<String> arguments) {
    if (ToolProvider.findFirst(tool)
            .orElseThrow()
            .run(System.out, System.err, arguments.toArray(String[]::new))
        != 0) {
      throw new IllegalStateException(tool + " has failed");
    }
  }

  @Override
  protected GenericApplicationContext prepareApplicationContext(Class<?> application) {
    return context;
  }

  @Override
  protected ClassNameGenerator createClassNameGenerator() {
    return new ClassNameGenerator(
        ClassName.get(Hashdrop.class), PreparedWiring.variant(context.getEnvironment()));
  }
}
