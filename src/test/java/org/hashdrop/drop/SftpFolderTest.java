package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.drop.Drops.drop;
import static org.hashdrop.drop.Drops.eventually;
import static org.hashdrop.testing.Bytes.fresh;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.hashdrop.content.SetupException;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.system.CapturedOutput;

class SftpFolderTest extends RemoteFoldersTest {
  private SftpServer server;

  @Override
  String serve(Path root) {
    server = SftpServer.start(root);
    settings.with("upload.drop.remote.host-keys", server.fingerprint());
    return server.url("");
  }

  @Override
  void stopServing() {
    server.close();
  }

  /** MINA SSHD reads a backslash as a slash. */
  @Override
  List<String> names() {
    return LocalNames.awkward().stream().filter(name -> !name.contains("\\")).toList();
  }

  @Test
  void filesGoWhenTheServerIsBack(CapturedOutput log) throws IOException {
    byte[] bytes = fresh(100);
    Drops.whenRecorded(store, "outage.txt", server::stop);
    drop(folder.resolve("outage.txt"), bytes);
    eventually(() -> assertThat(log.getAll()).contains("cannot be reached"));
    assertThat(folder.resolve("outage.txt")).exists();
    server.restart();
    awaitDone("outage.txt", bytes);
    assertThat(Drops.versions(store, "outage.txt")).hasSize(1);
  }

  @Test
  void aLinkIsNotFollowed(CapturedOutput log) throws IOException {
    Drops.write(server.root().resolve("private/secret.txt"), fresh(10));
    Files.createSymbolicLink(folder.resolve("link"), Path.of("../private"));
    eventually(() -> assertThat(log.getAll()).containsPattern("\"link\" in .* is a link"));
    assertThat(store.keys("names/link")).isEmpty();
  }

  @Test
  void takeLogsInWithAKeyAndKnownHosts() throws Exception {
    Path once = server.root().resolve("once");
    byte[] bytes = fresh(100);
    Drops.write(once.resolve("once.txt"), bytes);
    Settings byKey =
        base()
            .without("upload.drop.remote.password")
            .with("upload.drop.after", "delete")
            .with("upload.drop.remote.key-file", server.writePrivateKey(scratch.resolve("id")))
            .with(
                "upload.drop.remote.known-hosts",
                Files.writeString(scratch.resolve("hosts"), server.knownHostsLine() + "\n"));
    Take take = Take.run(byKey, server.url("/~/once"));
    assertThat(take.status()).isZero();
    assertThat(take.names()).containsExactly("once.txt");
    Drops.awaitVersions(store, "once.txt", bytes);
    assertThat(once).isEmptyDirectory();
  }

  @Test
  void takeNamesAHostKeyThatIsNotTrusted() {
    Settings otherKey = base().with("upload.drop.remote.host-keys", "SHA256:" + "A".repeat(43));
    assertThatThrownBy(() -> Take.run(otherKey, server.url("/")))
        .isInstanceOf(SetupException.class)
        .hasMessageContainingAll(server.fingerprint(), "UPLOAD_DROP_REMOTE_HOST_KEYS");
  }

  @Test
  void aWrongLoginIsNamed() throws IOException {
    String noHosts = Files.writeString(scratch.resolve("no-hosts"), "").toString();
    assertThat(
            refusal(
                server.url("/"), Map.of("known-hosts", noHosts, "password", SftpServer.PASSWORD)))
        .contains("not trusted");
    assertThat(
            refusal(
                server.url("/"), Map.of("host-keys", server.fingerprint(), "password", "wrong")))
        .contains("login was refused");
  }
}
