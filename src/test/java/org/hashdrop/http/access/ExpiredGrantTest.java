package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Widget;
import org.hashdrop.testing.Wire;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;

/** An expired grant finishes the files that it began in time, and stores nothing else. */
class ExpiredGrantTest extends OnInboxService {
  private final Instant expires = Instant.now().plusSeconds(3).truncatedTo(ChronoUnit.SECONDS);
  private final String grant = Grants.signed(Grants.KEY, expires, "upload", "prefix", "late/");
  private final Http http = service.http().as(grant);

  private static Form fieldsFirst(String name, int number, byte[] file) {
    return new Form()
        .field("fileName", name)
        .field("chunkNumber", number)
        .field("totalChunks", 2)
        .file("chunk", "blob", Widget.chunk(file, number, 2));
  }

  @Test
  void aChunkSentInTimeOpensNoFurtherFile() throws IOException {
    byte[] file = Bytes.fresh(100);
    byte[] other = Bytes.fresh(100);
    http.post("/upload", chunk("a", 0, file)).is(200);
    byte[] form = fieldsFirst("slow", 0, file).bytes();
    try (Wire slow = service.wire()) {
      slow.request(
              "POST",
              "/upload?grant=" + grant,
              "Content-Type: " + Form.TYPE,
              "Content-Length: " + form.length)
          .write(form, 0, 10);
      Background.soon().until(() -> Instant.now().isAfter(expires));
      slow.write(form, 10, form.length).answer().is(200);
    }

    http.post("/upload", chunk("slow", 1, file)).is(200);
    http.post("/upload", chunk("a", 0, other));
    http.post("/upload", chunk("a", 1, other)).problem(401, "unauthenticated");

    assertHolds("late/slow", file);
    assertThat(store.keys("names/")).hasSize(1);
  }

  @Test
  void oneThatBeganNothingWritesNothing() {
    Http late =
        service.http().as(Grants.signed(Grants.KEY, Instant.now().minusSeconds(9), "upload"));
    byte[] file = Bytes.fresh(12 * Bytes.MIB);

    late.post("/upload", chunk("a", 0, file)).problem(401, "unauthenticated");
    late.post("/upload", fieldsFirst("a", 0, file)).problem(401, "unauthenticated");

    assertThat(store.calls(Op.UPLOAD_PART) + store.calls(Op.PUT_OBJECT)).isZero();
  }

  @Test
  void itCannotGoOnWithWhatALaterGrantOfItsSubjectBegan() {
    String upload = new Tus(service.http(), Grants.of("upload", "sub", "anna")).create(9);

    new Tus(
            service.http(),
            Grants.signed(Grants.KEY, Instant.now().minusSeconds(9), "upload", "sub", "anna"))
        .delete(upload)
        .is(403);
  }
}
