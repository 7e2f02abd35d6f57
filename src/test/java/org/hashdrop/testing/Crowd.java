package org.hashdrop.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Senders that each stop partway through their file until all have got that far. So they cannot
 * take turns, and the service must hold what all of them have sent. None of them retries.
 */
public final class Crowd {
  public enum Way {
    FORM,
    RAW,
    UNKNOWN_LENGTH,
    TUS,
    CHUNKS
  }

  private final Http http;
  private final int size;
  private final int stopAt;
  private final CountDownLatch stopped;
  private final CountDownLatch go = new CountDownLatch(1);
  private final Map<Long, CompletableFuture<Answer>> answers = new HashMap<>();

  /** Returns once every sender has written {@code stopAt} bytes. The ways are dealt out in turn. */
  public Crowd(Http http, int senders, int size, int stopAt, Way... ways)
      throws InterruptedException {
    this.http = http;
    this.size = size;
    this.stopAt = stopAt;
    this.stopped = new CountDownLatch(senders);
    long firstSeed = System.currentTimeMillis() * 1000;
    for (int i = 0; i < senders; i++) {
      Way way = ways[i % ways.length];
      long seed = firstSeed + i;
      answers.put(seed, Background.start(() -> send(way, seed)));
    }
    assertThat(stopped.await(2, TimeUnit.MINUTES)).as("all senders get to their stop").isTrue();
  }

  /** Lets the senders finish, and asserts that each one's file reads back. */
  public void finishAndAssertStored() {
    go.countDown();
    answers.forEach(
        (seed, answer) ->
            assertThat(Bytes.sha256(http.stream(answer.join().is(200).get("url")).body()))
                .isEqualTo(Bytes.sha256(Bytes.stream(size, seed))));
  }

  private Answer send(Way way, long seed) throws IOException, InterruptedException {
    InputStream file = Bytes.stream(size, seed);
    try (Wire wire = new Wire(http.port())) {
      switch (way) {
        case FORM ->
            sendForm(wire, "/uploads", new Form().file("upload", "a", new byte[0]), file, size);
        case RAW ->
            sendStopping(wire.request("PUT", "/uploads", "Content-Length: " + size), file, size);
        case UNKNOWN_LENGTH -> {
          wire.request("PUT", "/uploads", "Transfer-Encoding: chunked")
              .write(Bytes.utf8(Integer.toHexString(size) + "\r\n"));
          sendStopping(wire, file, size);
          wire.write(Bytes.utf8("\r\n0\r\n\r\n"));
        }
        case TUS -> {
          return sendByTus(file);
        }
        case CHUNKS -> {
          sendForm(wire, "/upload", chunk(seed, 0, new byte[0]), file, size - 1);
          wire.answer().is(200);
          return http.post("/upload", chunk(seed, 1, file.readAllBytes()));
        }
      }
      return wire.answer();
    }
  }

  private Answer sendByTus(InputStream file) throws IOException, InterruptedException {
    Tus tus = new Tus(http);
    String upload = tus.create(size);
    try (Wire patch = tus.open(upload, 0, "Content-Length: " + size)) {
      sendStopping(patch, file, size);
      patch.answer().is(204);
    }
    return tus.get(upload);
  }

  private static Form chunk(long seed, int number, byte[] bytes) {
    return new Form()
        .field("fileName", seed)
        .field("chunkNumber", number)
        .field("totalChunks", 2)
        .file("chunk", "blob", bytes);
  }

  /** {@code frame} ends in an empty file, into which the bytes go. */
  private void sendForm(Wire wire, String path, Form frame, InputStream file, int count)
      throws IOException, InterruptedException {
    byte[] bytes = frame.bytes();
    int opening = frame.unclosed().length - 2;
    wire.request(
            "POST", path, "Content-Type: " + Form.TYPE, "Content-Length: " + (bytes.length + count))
        .write(bytes, 0, opening);
    sendStopping(wire, file, count);
    wire.write(bytes, opening, bytes.length);
  }

  private void sendStopping(Wire wire, InputStream file, int count)
      throws IOException, InterruptedException {
    wire.write(file, stopAt);
    stopped.countDown();
    go.await();
    wire.write(file, count - stopAt);
  }
}
