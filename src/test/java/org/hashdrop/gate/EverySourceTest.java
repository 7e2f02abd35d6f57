package org.hashdrop.gate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.Route;
import org.hashdrop.content.FileName;
import org.hashdrop.ingest.Intake;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.MainClasses;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import tools.jackson.databind.JsonNode;

/** Every source of files, with every kind of sender, under every rule. */
@ExtendWith(OutputCaptureExtension.class)
@Tag("rerun")
class EverySourceTest {
  private static Site site;

  private enum Rule {
    NONE_IN_LISTS("listed", ".txt", "", Source.STORED),
    NONE_IN_CHECKS("checked", ".txt", "", Source.STORED),
    SIZE("listed", ".txt", "x".repeat(Site.LARGEST), "inbox listed sets that limit"),
    TYPE("listed", ".png", "", "inbox listed allows only"),
    NAME("listed", "n".repeat(FileName.MAX_BYTES) + ".txt", "", "the limit is 850"),
    REAL_TYPE("checked", ".png", "", "is labelled image/png"),
    QUOTA("full", ".txt", "", "inbox full has a quota"),
    VIRUS("checked", ".txt", Site.INFECTED, "scanner found"),
    ROUTE("checked", ".txt", Site.UNWANTED, "The route says no");

    final String inbox;
    final String nameEnd;
    final String text;
    final String outcome;

    Rule(String inbox, String nameEnd, String text, String outcome) {
      this.inbox = inbox;
      this.nameEnd = nameEnd;
      this.text = text;
      this.outcome = outcome;
    }
  }

  @BeforeAll
  static void start(@TempDir Path folders) throws Exception {
    site = new Site(folders);
  }

  @AfterAll
  static void stop() throws IOException {
    site.close();
  }

  static Stream<Arguments> table() {
    return Source.all().stream()
        .flatMap(
            source ->
                source.senders().stream().sorted().map(sender -> Arguments.of(source, sender)));
  }

  @ParameterizedTest(name = "{0} from {1}")
  @MethodSource("table")
  void eachRuleHolds(Source source, Sender sender, CapturedOutput log) throws Exception {
    for (Rule rule : Rule.values()) {
      // Most of a general writer's uploads have no name, and an expired grant has two faults here.
      if (rule == Rule.NAME && (sender == Sender.GENERAL || sender == Sender.EXPIRED_GRANT)) {
        continue;
      }
      // A dropped file waits for room, which QuotaTest shows. A renamed one has its room.
      if (rule == Rule.QUOTA && (source.isFolder() || source.title().equals(SftpSources.RENAME))) {
        continue;
      }
      String id = UUID.randomUUID().toString();
      int logged = log.getOut().length();
      Parcel file =
          new Parcel(
              site,
              sender,
              sender.tokens(site, rule.inbox),
              rule.inbox,
              id + rule.nameEnd,
              id + rule.text);
      String expected =
          sender == Sender.GENERAL
              ? Source.STORED
              : sender == Sender.EXPIRED_GRANT ? "expired" : rule.outcome;

      assertThat(source.sending().send(file)).as("under %s", rule).contains(expected);

      if (expected.equals(Source.STORED)) {
        assertStored(file);
      } else {
        String sha256 = Bytes.sha256(file.bytes());
        assertThat(site.store.keys())
            .as("after %s", rule)
            .noneMatch(key -> !key.matches("(tmp|holds)/.*") && key.contains(sha256));
        // A digest with no body takes its hold ahead of the gate.
        eventually(
            () -> {
              List<String> holds = site.store.keys("holds/" + sha256);
              assertThat(holds)
                  .filteredOn(key -> key.contains("/names/" + rule.inbox + "/"))
                  .allMatch(key -> key.endsWith(".ended") || holds.contains(key + ".ended"));
            });
        if (sender != Sender.EXPIRED_GRANT) {
          assertThat(log.getOut().substring(logged))
              .as("the log after %s", rule)
              .containsPattern(
                  "(refused|denied) .* inbox="
                      + rule.inbox
                      + (sender == Sender.OPERATOR ? "" : " by=\"")
                      + ".* id=");
        }
      }
    }
  }

  private static void assertStored(Parcel file) {
    JsonNode event = site.hook.dataOf(file.bytes());
    site.hook.reset();
    assertThat(site.store.bytes(event.get("key").asString())).isEqualTo(file.bytes());
    JsonNode entry =
        site.service.http().as("admin").get("/activity?action=stored&limit=1").is(200).json();

    assertThat(Stream.of("key", "name").map(entry::path))
        .containsExactlyElementsOf(Stream.of("key", "name").map(event::path).toList());
    assertThat(entry.path("inbox").asString(""))
        .isEqualTo(
            event.path("name").asString("").startsWith(file.inbox() + "/") ? file.inbox() : "");
    assertThat(entry.has("by") || file.sender() == Sender.OPERATOR).as("names its caller").isTrue();
    assertThat(event.has("expires"))
        .isEqualTo(event.path("name").asString("").startsWith("checked/"));
    assertThat(site.store.keys("holds/" + event.get("key").asString()))
        .as("its hold")
        .anyMatch(key -> key.contains("@"));
    if (file.sender() == Sender.GENERAL) {
      assertThat(event.has("inbox")).isFalse();
    } else {
      assertThat(event.path("inbox").asString("")).isEqualTo(file.inbox());
      assertThat(site.service.http().as("general").get("/files/" + file.name()).body())
          .isEqualTo(file.bytes());
    }
  }

  @Test
  void everySourceHasARow() throws Exception {
    Stream<String> routesThatTakeBodies =
        site.service.bean(CamelContext.class).getRoutes().stream()
            .filter(
                route ->
                    route
                        .getEndpoint()
                        .getEndpointUri()
                        .matches(
                            "sftp-server.*|platform-http.*httpMethodRestrict=.*(POST|PUT|PATCH).*"))
            .map(Route::getId)
            .filter(id -> !id.matches("post-grant|POST /activity/replay"));
    Stream<String> dialects =
        Stream.of(Class.forName("org.hashdrop.http.ChunkDialect").getEnumConstants())
            .map(Object::toString);
    JavaClass intake = MainClasses.ALL.get(Intake.class);
    Stream<String> committers =
        intake.getCodeUnitAccessesToSelf().stream()
            .filter(call -> call.getName().matches("store|commit"))
            .map(JavaAccess::getOriginOwner)
            .filter(owner -> !owner.equals(intake))
            .map(JavaClass::getSimpleName);

    assertThat(Source.all().stream().flatMap(source -> source.covers().stream()))
        .hasSameElementsAs(
            Stream.of(routesThatTakeBodies, dialects, committers, namersOfASource())
                .flatMap(each -> each)
                .toList());
  }

  /** The classes that say where a message for direct:ingest is from. */
  private static Stream<String> namersOfASource() throws IOException {
    List<String> found = new ArrayList<>();
    try (Stream<Path> sources = Files.walk(Path.of("src/main/java"))) {
      for (Path source : sources.filter(Files::isRegularFile).toList()) {
        if (Files.readString(source).matches("(?s).*(IngestHeaders\\.|getHeader\\()SOURCE.*")) {
          found.add(source.getFileName().toString().replace(".java", ""));
        }
      }
    }
    return found.stream();
  }
}
