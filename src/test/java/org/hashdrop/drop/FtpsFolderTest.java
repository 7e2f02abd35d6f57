package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.FtpServer;
import org.hashdrop.testing.SftpServer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.system.CapturedOutput;

@Tag("rerun")
class FtpsFolderTest extends RemoteFoldersTest {
  private FtpServer server;
  private String certificate;

  @Override
  String serve(Path root) throws Exception {
    certificate = scratch.resolve("server.pem").toString();
    server = FtpServer.withTls(root, Path.of(certificate));
    settings.with("upload.drop.remote.ca-file", certificate);
    return server.url("ftps");
  }

  @Override
  void stopServing() {
    server.close();
  }

  @Test
  void aNameThatTheServerListsButDoesNotFindIsReported(CapturedOutput log) throws IOException {
    Path file = Drops.drop(folder.resolve("back\\slash.txt"), Bytes.fresh(10));
    Drops.eventually(() -> assertThat(log.getAll()).contains("not found under that name"));
    assertThat(file).exists();
  }

  @Test
  void theCertificateAndItsHostNameAreChecked() {
    String url = server.url("ftps");
    assertThat(refusal(url, Map.of("password", SftpServer.PASSWORD))).contains("certificate");
    assertThat(
            refusal(
                url.replace(SftpServer.HOST, "localhost"),
                Map.of("password", SftpServer.PASSWORD, "ca-file", certificate)))
        .contains("certificate");
    assertThat(refusal(url, Map.of("password", "wrong", "ca-file", certificate)))
        .contains("login was refused");
  }
}
