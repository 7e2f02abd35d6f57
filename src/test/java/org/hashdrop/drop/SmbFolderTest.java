package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.fresh;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.SambaServer;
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
            Map.of("scans", root, "local", local));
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
}
