package org.hashdrop.activity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChangingFileTest {
  @Test
  void aDroppedFileThatChangesWhileItIsReadIsNotRefused(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("grows.csv");
    AtomicBoolean grown = new AtomicBoolean();
    try (StrictS3 store = StrictS3.start()) {
      // A large file is hashed, looked up, and then read again.
      Files.write(file, Bytes.fresh(Bytes.PART + 1));
      store.before(
          Op.HEAD_OBJECT,
          call -> {
            if (!call.key().contains("/") && !grown.getAndSet(true)) {
              Assertions.assertDoesNotThrow(
                  () -> Files.writeString(file, "more", StandardOpenOption.APPEND));
            }
          });
      try (TestService service =
          TestService.start(
              Settings.on(store)
                  .with("upload.activity.keep", "1d")
                  .with("upload.drop.dir", folder)
                  .with("upload.drop.quiet", "0s"))) {
        eventually(() -> assertThat(folder.resolve(".done/grows.csv")).exists());
        assertThat(service.http().get("/activity").lines())
            .map(entry -> OnActivityService.show(entry, "action size"))
            .containsExactly("stored " + (Bytes.PART + 5));
      }
    }
  }
}
