package org.hashdrop.content;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContentKeyTest {
  private static final Sha256 HASH = Sha256.ofText("abc");

  @ParameterizedTest
  @CsvSource({
    "photo.JPG, .jpg",
    "a.tar.gz, .gz",
    ".bashrc, ''",
    "README, ''",
    "trailing., ''",
    "dir.d/file, ''",
    "a.é, ''",
    "a.b c, ''",
    ".config.json, .json",
    "a.0123456789abcdef, .0123456789abcdef",
    "a.0123456789abcdefg, ''"
  })
  void takesOnlyAPlainExtension(String filename, String suffix) {
    ContentKey key = ContentKey.of(HASH, filename);

    assertThat(key)
        .hasToString("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" + suffix);
    assertThat(ContentKey.parse(key.toString())).contains(key);
  }

  @ParameterizedTest
  @ValueSource(strings = {".", ".JPG", "0", "\n", "/x", ".tar.gz"})
  void isNothingElse(String suffix) {
    assertThat(ContentKey.parse(HASH + suffix)).isEmpty();
  }
}
