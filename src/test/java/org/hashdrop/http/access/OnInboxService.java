package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.io.ByteArrayInputStream;
import java.util.UUID;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Issuer;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Widget;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeEach;

/** Base for tests that share a service with two inboxes, grants and a webhook. */
abstract class OnInboxService {
  static final StrictS3 store = StrictS3.start();
  static final Hook hook = Assertions.assertDoesNotThrow(Hook::new);
  static final Issuer issuer = Assertions.assertDoesNotThrow(() -> new Issuer());
  static final String OLD_KEY = "the key before this one that still verifies";
  static final TestService service =
      TestService.start(
          Settings.on(store)
              .with("upload.auth.admin-tokens", "root")
              .with("upload.auth.read-tokens", "reader")
              .with("upload.auth.issuer", issuer.url())
              .with("upload.auth.signing-keys", Grants.KEY + "," + OLD_KEY)
              .with("upload.max-size", "12MB")
              .with("upload.events.uri", hook.url())
              .with("upload.events.fields", "order,note")
              .with("upload.inboxes.acme.prefix", "partners/acme")
              .with("upload.inboxes.acme.write-tokens", "acme")
              .with("upload.inboxes.acme.max-size", "1GB")
              .with("upload.inboxes.checked.write-tokens", "checked")
              .with("upload.inboxes.checked.check.types", true)
              .with("upload.inboxes.bolt.write-tokens", "bolt")
              .with("upload.inboxes.bolt.max-size", "100B")
              .with("upload.inboxes.bolt.allowed-types", "text/*"));
  static final Http root = service.http().as("root");

  /**
   * The ways in that take a filename. Each returns the answer that holds the receipt, or the
   * refusal.
   */
  enum Way {
    FORM,
    NAMED_FORM,
    RAW,
    UNKNOWN_LENGTH,
    TUS,
    DEFERRED_TUS,
    CHUNKS,
    DROPZONE;

    Answer send(String token, String filename, byte[] file) {
      Http http = service.http().as(token);
      Tus tus = new Tus(http);
      return switch (this) {
        case FORM -> http.post("/uploads", new Form().file("upload", filename, file));
        case NAMED_FORM -> http.post("/upload", new Form().file("upload", filename, file));
        case RAW -> http.put("/uploads/" + filename, file);
        case UNKNOWN_LENGTH ->
            http.putChunked("/uploads/" + filename, new ByteArrayInputStream(file));
        case TUS, DEFERRED_TUS -> {
          String[] length =
              this == TUS
                  ? new String[] {"Upload-Length", "" + file.length}
                  : new String[] {"Upload-Defer-Length", "1"};
          Answer answer =
              tus.post(length[0], length[1], "Upload-Metadata", Tus.pair("filename", filename));
          String upload = answer.header("Location");
          answer =
              upload == null
                  ? answer
                  : tus.patch(upload, file, 0, file.length, "Upload-Length", "" + file.length);
          yield answer.status() == 204 ? tus.get(upload) : answer;
        }
        case CHUNKS -> {
          Answer first = http.post("/upload", chunk(filename, 0, file));
          yield first.status() == 200 ? http.post("/upload", chunk(filename, 1, file)) : first;
        }
        case DROPZONE -> {
          Widget.Attempt attempt =
              new Widget.Attempt(filename, 2, file.length, UUID.randomUUID().toString());
          Answer first =
              Widget.DROPZONE.send(http, "/uploads", attempt, 0, Widget.chunk(file, 0, 2));
          yield first.status() == 200
              ? Widget.DROPZONE.send(http, "/uploads", attempt, 1, Widget.chunk(file, 1, 2))
              : first;
        }
      };
    }
  }

  static Form chunk(String name, int number, byte[] file) {
    return new Form()
        .file("chunk", "blob", Widget.chunk(file, number, 2))
        .field("fileName", name)
        .field("chunkNumber", number)
        .field("totalChunks", 2);
  }

  @BeforeEach
  void emptyTheStore() {
    soon().until(() -> store.keys("outbox/").isEmpty());
    store.reset();
    hook.reset();
  }

  static void assertHolds(String name, byte[] file) {
    assertThat(root.get("/files/" + Http.encode(name)).is(200).body()).isEqualTo(file);
  }

  static void assertNothingIsStored() {
    assertThat(store.keys()).allMatch(key -> key.startsWith("tmp/"));
  }
}
