package org.hashdrop.store;

import java.nio.file.Files;
import java.nio.file.Path;
import org.hashdrop.testing.OpenSsh;
import org.hashdrop.testing.Programs;
import org.hashdrop.testing.Settings;
import org.junit.jupiter.api.Tag;

/**
 * The contract on the embedded store, with its data on OpenSSH, and a PuTTY key with a passphrase.
 */
@Tag("daemon")
class OpenSshContractTest extends StoreContract {
  private OpenSsh server;

  @Override
  Settings settings() throws Exception {
    Settings settings = Settings.embedded();
    Path top = settings.dataDir();
    server = new OpenSsh(top.resolve("sshd"));
    Path passphrase = Files.writeString(top.resolve("passphrase"), "sesame");
    Programs.run(
        "puttygen",
        server.userKey().toString(),
        "-o",
        top + "/user.ppk",
        "-P",
        "--new-passphrase",
        passphrase.toString());
    return settings
        .with("upload.embedded.sftp-url", server.url(OpenSsh.USER, top.resolve("remote")))
        .with("upload.embedded.sftp-key-file", top.resolve("user.ppk"))
        .with("upload.embedded.sftp-password", "sesame")
        .with("upload.embedded.sftp-host-key", server.fingerprint("rsa"));
  }

  @Override
  void stopStore() {
    if (server != null) {
      server.close();
    }
  }
}
