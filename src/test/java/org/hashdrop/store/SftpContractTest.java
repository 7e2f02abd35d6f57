package org.hashdrop.store;

import java.io.IOException;
import java.nio.file.Files;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.junit.jupiter.api.Tag;

/** The contract on the embedded store, with its data on an SFTP server. */
@Tag("rerun")
class SftpContractTest extends StoreContract {
  private SftpServer server;

  @Override
  Settings settings() throws IOException {
    Settings settings = Settings.embedded();
    server = SftpServer.start(Files.createDirectory(settings.dataDir().resolve("remote")));
    return settings
        .with("upload.embedded.sftp-url", server.url("/data"))
        .with("upload.embedded.sftp-password", SftpServer.PASSWORD)
        .with("upload.embedded.sftp-host-key", server.fingerprint());
  }

  @Override
  void stopStore() {
    server.close();
  }
}
