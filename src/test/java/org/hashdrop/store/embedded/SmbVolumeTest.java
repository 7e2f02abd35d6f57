package org.hashdrop.store.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
import com.hierynomus.mssmb2.SMB2ShareAccess;
import com.hierynomus.smbj.share.File;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.hashdrop.remote.ServerUrl;
import org.hashdrop.remote.SmbShare;
import org.hashdrop.testing.SambaServer;
import org.hashdrop.testing.SftpServer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("daemon")
class SmbVolumeTest {
  @Test
  void aReplacementThatAnotherClientBlocksLeavesTheOldFile(@TempDir Path state, @TempDir Path share)
      throws Exception {
    Files.createDirectories(share.resolve(Layout.WORK));
    Files.writeString(share.resolve("object"), "old");
    Files.writeString(share.resolve("next"), "new");
    Duration timeout = Duration.ofSeconds(30);
    try (SambaServer server = new SambaServer(state, Map.of("files", share))) {
      ServerUrl url = ServerUrl.parse(server.url("files"), "The URL");
      try (SmbVolume volume = new SmbVolume(url, SftpServer.PASSWORD, timeout);
          SmbShare scanner = SmbShare.connect(url, SftpServer.PASSWORD, timeout, "")) {
        try (File unused =
            scanner
                .disk()
                .openFile(
                    "next",
                    Set.of(AccessMask.GENERIC_READ),
                    null,
                    Set.of(SMB2ShareAccess.FILE_SHARE_READ),
                    SMB2CreateDisposition.FILE_OPEN,
                    null)) {
          assertThatThrownBy(() -> volume.rename("next", "object"))
              .isInstanceOf(AccessDeniedException.class);
          assertThat(share.resolve("object")).hasContent("old");
        }

        volume.rename("next", "object");
        assertThat(share.resolve("object")).hasContent("new");
        assertThat(share.resolve(Layout.WORK)).isEmptyDirectory();
      }
    }
  }
}
