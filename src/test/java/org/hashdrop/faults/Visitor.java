package org.hashdrop.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Wire;

/** A client on a connection of its own, which must be served and checks what it is told. */
final class Visitor {
  enum Outcome {
    SERVED,
    LEFT
  }

  private static final int STEPS = 8;

  private Visitor() {}

  /**
   * Sends a whole file before it reads the answer, as the simplest clients do.
   *
   * @param pause between the eighths of the body
   * @param leaveAfter how many eighths it sends before it leaves; eight or more to stay
   */
  static Outcome upload(
      int port, boolean asForm, int size, long seed, Duration pause, int leaveAfter)
      throws IOException, InterruptedException {
    byte[] empty = new Form().file("upload", "a.bin", new byte[0]).bytes();
    int opening = new Form().file("upload", "a.bin", new byte[0]).unclosed().length - 2;
    try (Wire wire = new Wire(port)) {
      if (asForm) {
        wire.request(
                "POST",
                "/uploads",
                "Content-Type: " + Form.TYPE,
                "Content-Length: " + (size + empty.length))
            .write(empty, 0, opening);
      } else {
        wire.request("PUT", "/uploads/a.bin", "Content-Length: " + size);
      }
      InputStream content = Bytes.stream(size, seed);
      for (int step = 0; step < STEPS; step++) {
        if (step == leaveAfter) {
          return Outcome.LEFT;
        }
        wire.write(content, size / STEPS + 1);
        Thread.sleep(pause.toMillis());
      }
      if (asForm) {
        wire.write(empty, opening, empty.length);
      }
      Answer answer = wire.answer().is(200);
      assertThat(answer.get("key")).isEqualTo(Bytes.sha256(Bytes.stream(size, seed)) + ".bin");
      return Outcome.SERVED;
    }
  }

  static Outcome download(int port, String url, boolean leaves) throws IOException {
    try (Wire wire = new Wire(port)) {
      Answer answer = wire.request("GET", url).head().is(200);
      if (leaves) {
        return Outcome.LEFT;
      }
      assertThat(url)
          .contains(
              Bytes.sha256(
                  wire.input().readNBytes(Integer.parseInt(answer.header("Content-Length")))));
      return Outcome.SERVED;
    }
  }
}
