package org.hashdrop;

import java.io.IOException;
import org.hashdrop.events.UrlFuzz;
import org.hashdrop.http.HeaderFuzz;
import org.hashdrop.http.form.FormFuzz;
import org.hashdrop.names.KeyFuzz;
import org.hashdrop.store.embedded.PathFuzz;
import org.hashdrop.testing.Bytes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs every fuzz target on inputs that sit on the parsers' edges, and on what Jazzer has found.
 */
class FuzzFindingsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "%",
        "%/.",
        "a/../b",
        "bytes=-0",
        "bytes=99999999999999999999-",
        "sha-256=::",
        "filename=\"a\\",
        "filename*=nonesuch''%ff%2f",
        "filename=\"=?utf-8?B?Lw==?=\"",
        "--B\r\nContent-Transfer-Encoding: base64\r\n\r\n=\r\n--B--",
        "--B\r\n\r\n\r\n--B-\r\n--B--\r",
        "user:p%zz@[::1]:99999/ü"
      })
  void noTargetBreaks(String text) throws IOException {
    byte[] input = Bytes.utf8(text);

    // Each target asserts its own properties.
    FormFuzz.fuzzerTestOneInput(input);
    HeaderFuzz.fuzzerTestOneInput(input);
    KeyFuzz.fuzzerTestOneInput(input);
    PathFuzz.fuzzerTestOneInput(input);
    UrlFuzz.fuzzerTestOneInput(input);
  }
}
