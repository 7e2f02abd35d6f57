package org.hashdrop.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Bytes.PART;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.SambaServer;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.hashdrop.testing.TestService;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The contract on the embedded store, with its data on a Samba share. */
@Tag("daemon")
class SmbContractTest extends StoreContract {
  private SambaServer server;
  private Path share;

  @Override
  Settings settings() throws Exception {
    Settings settings = Settings.embedded();
    share = Files.createDirectory(settings.dataDir().resolve("share"));
    server =
        new SambaServer(
            Files.createDirectory(settings.dataDir().resolve("samba")), Map.of("files", share));
    return settings
        .with("upload.embedded.smb-url", server.url("files") + "/data")
        .with("upload.embedded.smb-password", SftpServer.PASSWORD);
  }

  @Override
  void stopStore() {
    if (server != null) {
      server.close();
    }
  }

  @Test
  void contentIsAPlainFileAndCanBeReplacedOrDeletedWhileItIsRead() throws IOException {
    Http http = service().http().as("admin");
    byte[] content = Bytes.fresh(4 * PART);
    String key = http.put("/uploads", content).is(200).get("key");
    try (InputStream reading = service().bean(Bucket.class).open(key, 0, content.length)) {
      byte[] start = reading.readNBytes(10);
      http.put("/uploads?repair=true", content).is(200);
      http.delete("/uploads/" + key).is(204);
      assertThat(http.put("/uploads", content).is(200).get("duplicate")).isEqualTo("false");
      assertThat(Bytes.sha256(new SequenceInputStream(new ByteArrayInputStream(start), reading)))
          .isEqualTo(key);
    }
    assertThat(Bytes.sha256(Files.readAllBytes(share.resolve("data/" + key)))).isEqualTo(key);
  }

  @Test
  void aWrongPasswordStopsTheStart() {
    Settings wrong =
        Settings.embedded()
            .with("upload.embedded.smb-url", server.url("files"))
            .with("upload.embedded.smb-password", "wrong");
    assertThatThrownBy(() -> TestService.start(wrong))
        .rootCause()
        .hasMessageContainingAll("login was refused", "UPLOAD_EMBEDDED_SMB_PASSWORD");
  }
}
