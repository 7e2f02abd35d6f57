package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.FtpServer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.system.CapturedOutput;

/** Plain FTP, on a server that has only LIST. */
@Tag("rerun")
class FtpFolderTest extends RemoteFoldersTest {
  private FtpServer server;

  @Override
  String serve(Path root) throws Exception {
    server = FtpServer.withListOnly(root);
    return server.url("ftp");
  }

  @Override
  void stopServing() {
    server.close();
  }

  @Test
  void aNameThatFtpCannotCarryIsReported(CapturedOutput log) throws IOException {
    Path file = Drops.drop(folder.resolve("first\nsecond.txt"), Bytes.fresh(10));
    Drops.eventually(
        () -> assertThat(log.getAll()).containsPattern("\"second.txt\" in .* cannot be examined"));
    assertThat(file).exists();
  }
}
