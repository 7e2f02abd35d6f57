package org.hashdrop.content;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileNameTest {
  private static final List<String> PIECES =
      List.of(
          "a",
          "/",
          "@",
          "%",
          "%2F",
          "+",
          " ",
          ".",
          "..",
          "\\",
          "\n",
          "\0",
          "é",
          "日",
          "😀",
          "x".repeat(120));

  @Test
  void escapingKeepsEveryNameAndItsPrefixes() {
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      String start = "n" + pieces(random);
      String text = (start + pieces(random) + "z").replaceAll("/[./]*", "/");
      if (FileName.escape(text).getBytes(UTF_8).length > FileName.MAX_BYTES) {
        continue;
      }
      FileName name = new FileName(text);

      assertThat(FileName.unescape(name.escaped())).contains(name);
      assertThat(name.escaped())
          .startsWith(FileName.escape(start.replaceAll("/[./]*", "/")))
          .doesNotContainPattern("[\\p{Cc}\\\\]");
      assertThat(name.escaped().split("/", -1))
          .allSatisfy(segment -> assertThat(segment.getBytes(UTF_8).length).isBetween(1, 255))
          .noneMatch(
              segment -> segment.startsWith("@") || segment.equals(".") || segment.equals(".."));
    }
  }

  private static String pieces(Random random) {
    return random
        .ints(random.nextInt(8), 0, PIECES.size())
        .mapToObj(PIECES::get)
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "/a", "a/", "a//b", "..", "a/../b", "./a", "\ud800"})
  void refusesWhatCannotBeAName(String text) {
    assertThatThrownBy(() -> new FileName(text))
        .isInstanceOf(ProblemException.class)
        .hasMessageStartingWith("A name");
  }
}
