package org.hashdrop.custom;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.hashdrop.testing.Bytes;
import org.junit.jupiter.api.Test;

class ZipReaderTest {
  static byte[] zip(Charset names, Map<String, byte[]> files) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes, names)) {
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue());
      }
    }
    return bytes.toByteArray();
  }

  private static List<String> paths(byte[] zip) throws IOException {
    try (ZipReader reader = new ZipReader(new ByteArrayInputStream(zip))) {
      return Stream.generate(reader::nextFile).takeWhile(Objects::nonNull).toList();
    }
  }

  @Test
  void readsNamesInEachUsualEncoding() throws IOException {
    String unflaggedUtf8 = new String(Bytes.utf8("é.txt"), ISO_8859_1);
    assertThat(paths(zip(UTF_8, Map.of("é.txt", new byte[1])))).containsExactly("é.txt");
    assertThat(paths(zip(Charset.forName("IBM437"), Map.of("é.txt", new byte[1]))))
        .containsExactly("é.txt");
    assertThat(paths(zip(ISO_8859_1, Map.of(unflaggedUtf8, new byte[1])))).containsExactly("é.txt");
    assertThat(paths(zip(UTF_8, Map.of("\\..\\a\\日本", new byte[1])))).containsExactly("a/日本");
    assertThat(paths(zip(UTF_8, Map.of()))).isEmpty();
  }

  @Test
  void noCutBeforeTheDirectoryPassesForTheEnd() throws IOException {
    byte[] zip = zip(UTF_8, Map.of("a", Bytes.of(40, 1), "b", Bytes.of(40, 2)));
    int directory = new String(zip, ISO_8859_1).indexOf("PK\1\2");
    assertThat(directory).isGreaterThan(80);
    for (int length = 0; length <= directory; length++) {
      byte[] cut = Arrays.copyOf(zip, length);
      assertThatThrownBy(() -> paths(cut)).hasMessageStartingWith("The zip cannot be unpacked");
    }
  }
}
