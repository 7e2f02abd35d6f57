package org.hashdrop.http.form;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.hashdrop.content.ProblemException;
import org.hashdrop.http.form.FormReader.FormPart;
import org.hashdrop.testing.Bytes;

/** Jazzer target: any bytes as a form, as a part's content and as a part's header. */
public final class FormFuzz {
  private static final String TYPE = "multipart/form-data; boundary=B";
  private static final Pattern BOUNDARY_LINE = Pattern.compile("\r\n--B(--)?[ \t]*\r\n");

  private FormFuzz() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    String text = new String(input, ISO_8859_1);
    int step = input.length == 0 ? 1 : 1 + (input[0] & 7);
    assertThat(read(input, step))
        .as("however reads split")
        .isEqualTo(read(input, Integer.MAX_VALUE));

    if (!BOUNDARY_LINE.matcher("\r\n" + text + "\r\n").find()) {
      byte[] form = ("--B\r\nA: b\r\n\r\n" + text + "\r\n--B--").getBytes(ISO_8859_1);
      assertThat(read(form, step)).containsExactly("null " + text);
    }

    String filename = new HeaderParameters("form-data; " + text).filename();
    assertThat(requireNonNullElse(filename, "")).doesNotContain("/", "\\");
  }

  private static List<String> read(byte[] body, int mostPerRead) throws IOException {
    List<String> parts = new ArrayList<>();
    try {
      FormReader form = new FormReader(Bytes.inSmallReads(body, mostPerRead), TYPE, 10);
      for (FormPart part = form.next(); part != null; part = form.next()) {
        parts.add(part.filename() + " " + new String(part.content().readAllBytes(), ISO_8859_1));
      }
    } catch (ProblemException refused) {
      return List.of(refused.problem().code());
    }
    return parts;
  }
}
