package org.hashdrop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Keeps the references in docs/ in step with the code. */
class DocsTest {
  private static final Path DOCS = Path.of("docs");

  private static List<String> rows(String page, String pattern) throws IOException {
    return Files.readAllLines(DOCS.resolve(page)).stream()
        .filter(line -> line.matches(pattern))
        .toList();
  }

  @Test
  void everySettingIsListedWithItsDefaultAndMeaning() throws IOException {
    byte[] metadata =
        Files.readAllBytes(Path.of("target/classes/META-INF/spring-configuration-metadata.json"));
    List<String> expected =
        Json.read(metadata, JsonNode.class)
            .get("properties")
            .valueStream()
            .map(DocsTest::row)
            .toList();

    assertThat(rows("reference/settings.md", "\\| `UPLOAD_.*"))
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  private static String row(JsonNode setting) {
    JsonNode value = setting.path("defaultValue");
    String shown =
        value.isArray()
            ? value.valueStream().map(JsonNode::asString).collect(Collectors.joining(","))
            : value.asString("");
    return "| `%s` | %s | %s |"
        .formatted(
            setting.get("name").asString().toUpperCase(Locale.ROOT).replaceAll("[.-]", "_"),
            shown.isEmpty() ? "" : "`" + shown + "`",
            setting.required("description").asString().replace("*", "\\*").replace("<", "&lt;"));
  }

  @Test
  void everyErrorIsListed() throws IOException {
    Stream<String> expected =
        Stream.of(Problem.values())
            .map(
                problem ->
                    "| %d | `%s` | %s |"
                        .formatted(problem.status(), problem.code(), problem.title()));

    assertThat(rows("reference/http.md", "\\| \\d{3} \\| `.*")).isEqualTo(expected.toList());
  }

  @Test
  void pagesAndMessagesNameOnlySettingsThatExist() throws IOException {
    List<String> known =
        rows("reference/settings.md", "\\| `UPLOAD_.*").stream()
            .map(row -> row.split("`", 3)[1])
            .toList();
    try (Stream<Path> pages = Files.walk(DOCS);
        Stream<Path> sources = Files.walk(Path.of("src/main"))) {
      Stream<Path> files = Stream.concat(pages, sources);
      for (Path file :
          Stream.concat(files, Stream.of(Path.of("README.md"), Path.of("docker-compose.yml")))
              .filter(each -> each.toString().matches(".*\\.(md|txt|java|yml)"))
              .toList()) {
        Stream<String> named =
            Pattern.compile("\\bUPLOAD_[A-Z_]+")
                .matcher(Files.readString(file))
                .results()
                .map(MatchResult::group)
                .filter(name -> !name.matches("UPLOAD_(INBOXES|EVENTS_RECEIVERS)_.*"));

        assertThat(named)
            .as(file.toString())
            .allMatch(name -> known.stream().anyMatch(setting -> setting.startsWith(name)));
      }
    }
  }
}
