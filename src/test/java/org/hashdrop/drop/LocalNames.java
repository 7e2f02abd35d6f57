package org.hashdrop.drop;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Assertions;

/** Names that tend to be mangled, and paths for them that work in any locale. */
final class LocalNames {
  private LocalNames() {}

  static List<String> awkward() {
    return List.of(
        " a  b .txt",
        "${body}",
        "$simple{x}",
        "{{x}}",
        "#?%+&.txt",
        "100%41",
        "star*[1].txt",
        "back\\slash.txt",
        "new\nline.txt",
        "-rf",
        "📎 日本語.txt",
        "n".repeat(255),
        "語".repeat(85));
  }

  static Path path(Path folder, String name) {
    String escaped = HexFormat.of().withPrefix("%").formatHex(name.getBytes(UTF_8));
    return Path.of(URI.create(folder.toUri() + escaped.replace("%2f", "/")));
  }

  static void drop(Path folder, String name, byte[] bytes) {
    Assertions.assertDoesNotThrow(() -> Drops.drop(path(folder, name), bytes));
  }
}
