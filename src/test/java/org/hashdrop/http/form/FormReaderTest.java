package org.hashdrop.http.form;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.hashdrop.http.form.FormReader.FormPart;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FormReaderTest {
  private static final String B = "--" + Form.BOUNDARY;
  private static final List<String> NEAR_MISSES =
      List.of(
          "\r\n",
          "\r",
          "\n",
          "--",
          "x",
          "\r\n" + B + "x",
          "\r\n" + B + "-x",
          "\r\n" + B + "--x",
          "\n\n" + B + "\r\n",
          "\r\n" + B + " x",
          "\r\n" + B.substring(0, 20),
          "y".repeat(33_000));

  static List<byte[]> contents(byte[] body, int mostPerRead) throws IOException {
    FormReader form = new FormReader(Bytes.inSmallReads(body, mostPerRead), Form.TYPE, 100);
    List<byte[]> contents = new ArrayList<>();
    for (FormPart part = form.next(); part != null; part = form.next()) {
      contents.add(part.content().readAllBytes());
    }
    return contents;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 33, 4096, Integer.MAX_VALUE})
  void contentThatNearlyMatchesTheBoundaryIsExactWhereverReadsSplit(int mostPerRead)
      throws IOException {
    Random random = new Random(mostPerRead);
    for (int round = 0; round < 60; round++) {
      Form form = new Form();
      List<byte[]> sent = new ArrayList<>();
      for (int i = 0; i < 3; i++) {
        sent.add(
            Bytes.utf8(
                random
                    .ints(random.nextInt(6), 0, NEAR_MISSES.size())
                    .mapToObj(NEAR_MISSES::get)
                    .collect(Collectors.joining())));
        form.file("f", "a", sent.get(i));
      }

      assertThat(contents(form.bytes(), mostPerRead)).containsExactlyElementsOf(sent);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--", "--\n", "--\r\n", "--  \r\nan epilogue"})
  void takesAPreamblePaddingAndAnyEnding(String ending) throws IOException {
    String body =
        "a preamble\r\n"
            + B
            + " \t\r\nContent-Disposition: form-data;\r\n name=a\r\n\r\nhello\r\n"
            + B
            + ending;

    assertThat(contents(Bytes.utf8(body), 1)).containsExactly(Bytes.utf8("hello"));
  }

  @Test
  void aFormCutAnywhereIsRefused() {
    byte[] body = new Form().field("a", "1").file("b", "b.txt", Bytes.utf8("two")).bytes();
    for (int length = 0; length < body.length - "\r\n".length(); length++) {
      byte[] cut = Arrays.copyOf(body, length);

      assertThatThrownBy(() -> contents(cut, 5))
          .as("cut at %d", length)
          .hasMessageContaining("closing boundary");
    }
  }

  @Test
  void undoesATransferEncoding() throws IOException {
    Form form =
        new Form()
            .part(
                "Content-Disposition: form-data; name=a\r\nContent-Transfer-Encoding: BASE64",
                Bytes.utf8("aGVs\r\nbG8="));

    assertThat(contents(form.bytes(), 3)).containsExactly(Bytes.utf8("hello"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"aGVsb", "raw * bytes"})
  void refusesWhatIsNotInItsTransferEncoding(String content) {
    Form form = new Form().part("Content-Transfer-Encoding: base64", Bytes.utf8(content));

    assertThatThrownBy(() -> contents(form.bytes(), 3))
        .hasMessageContaining("Content-Transfer-Encoding");
  }

  @Test
  void partHeadersHaveALimit() throws IOException {
    IntFunction<byte[]> withHeaders =
        size ->
            new Form().part("X: " + "a".repeat(size - "X: \r\n\r\n".length()), new byte[1]).bytes();

    assertThat(contents(withHeaders.apply(FormReader.MAX_HEADER_BYTES - 1), 999)).hasSize(1);
    assertThat(contents(withHeaders.apply(FormReader.MAX_HEADER_BYTES), 999)).hasSize(1);
    assertThatThrownBy(() -> contents(withHeaders.apply(FormReader.MAX_HEADER_BYTES + 1), 999))
        .hasMessageContaining("16 KiB");
  }
}
