package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.OpenSsh;
import org.hashdrop.testing.Programs;
import org.hashdrop.testing.Settings;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.system.CapturedOutput;

/** On OpenSSH, in a chroot. Its RSA key is the pinned one, though it prefers its Ed25519 key. */
@Tag("daemon")
class OpenSshFolderTest extends RemoteFoldersTest {
  private OpenSsh server;

  @Override
  Path scratchOr(Path usual) throws IOException {
    return OpenSsh.newJail();
  }

  @Override
  String serve(Path root) throws Exception {
    server = new OpenSsh(scratch.resolve("sshd"), "ChrootDirectory " + root);
    settings
        .with("upload.drop.remote.host-keys", server.fingerprint("rsa"))
        .with("upload.drop.remote.key-file", server.userKey());
    return server.url(OpenSsh.USER, "");
  }

  @Override
  void stopServing() {
    server.close();
  }

  @Override
  List<String> names() {
    return LocalNames.awkward();
  }

  @Test
  void aNameThatIsNotUtf8IsStoredAndMoved() throws Exception {
    Programs.run(
        "sh", "-c", "cd \"$0\" && printf abc > \"$(printf 'caf\\351.txt')\"", folder.toString());
    Drops.awaitVersions(store, "café.txt", Bytes.utf8("abc"));
    Drops.eventually(
        () ->
            assertThat(Drops.digests(folder.resolve(".done")))
                .contains(Bytes.sha256(Bytes.utf8("abc"))));
  }

  @Test
  void aChrootWithNoRightToMakeAFolderGetsItsRemedy(CapturedOutput log) throws Exception {
    Path file = Drops.write(folder.resolveSibling("read-only/a.txt"), Bytes.fresh(10));
    Settings asNobody =
        base()
            .with("upload.drop.remote.known-hosts", server.knownHosts("ed25519"))
            .with("upload.drop.remote.key-file", server.userKey());
    assertThat(Take.run(asNobody, server.url("nobody", "/read-only")).status()).isOne();
    assertThat(log.getAll())
        .contains(
            "the folder .hashdrop cannot be created (permission denied)", "UPLOAD_DROP_AFTER=keep");
    assertThat(file).exists();
  }
}
