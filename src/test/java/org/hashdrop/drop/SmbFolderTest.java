package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.testing.Bytes.fresh;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.hashdrop.content.SetupException;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.SambaServer;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("daemon")
class SmbFolderTest extends RemoteFoldersTest {
  private SambaServer server;
  private Path local;

  @Override
  String serve(Path root) throws Exception {
    local = Files.createDirectories(settings.dataDir().resolve("drop"));
    server =
        new SambaServer(
            Files.createDirectories(scratch.resolve("samba")),
            Map.of(
                "scans",
                root,
                "local",
                local,
                "dfs",
                Files.createDirectories(scratch.resolve("dfs")),
                "spare",
                Files.createDirectories(scratch.resolve("spare"))));
    return server.url("scans");
  }

  @Override
  void stopServing() {
    server.close();
  }

  @Test
  void smbclientWritesIntoAShareOfTheLocalFolder() throws Exception {
    byte[] bytes = fresh(3 * Bytes.MIB);
    Path source = Drops.write(scratch.resolve("report.pdf"), bytes);
    server.smbclient("local", "mkdir office; put " + source + " office/report.pdf");
    Drops.eventually(
        () -> assertThat(local.resolve(".done/office/report.pdf")).hasBinaryContent(bytes));
    assertThat(Drops.versions(store, "office/report.pdf")).first().isEqualTo(Bytes.sha256(bytes));
  }

  @Test
  void aWrongPasswordOrShareIsNamed() {
    assertThat(refusal(server.url("scans"), Map.of("password", "wrong")))
        .contains("login was refused");
    assertThat(refusal(server.url("none"), Map.of("password", SftpServer.PASSWORD)))
        .contains("no such share");
  }

  @Test
  void aReadOnlyFileIsDeletedToo() throws Exception {
    server.smbclient(
        "spare",
        "put " + Drops.write(scratch.resolve("a.pdf"), fresh(9)) + " a.pdf; setmode a.pdf +r");

    Take take =
        Take.run(
            Settings.on(store)
                .with("upload.drop.after", "delete")
                .with("upload.drop.quiet", "0s")
                .with("upload.drop.patience", "3s")
                .with("upload.drop.remote.password", SftpServer.PASSWORD),
            server.url("spare"));

    assertThat(take.names()).containsExactly("a.pdf");
    assertThat(Drops.files(scratch.resolve("spare"))).isEmpty();
  }

  @Test
  void aDfsLinkIsNamedWithItsRemedy() throws IOException {
    Files.createSymbolicLink(scratch.resolve("dfs/link"), Path.of("msdfs:127.0.0.1\\spare"));

    Settings login = Settings.on(store).with("upload.drop.remote.password", SftpServer.PASSWORD);

    assertThatThrownBy(() -> Take.run(login, server.url("dfs") + "/link"))
        .isInstanceOf(SetupException.class)
        .hasMessageContainingAll("DFS", "server and share");
  }
}
