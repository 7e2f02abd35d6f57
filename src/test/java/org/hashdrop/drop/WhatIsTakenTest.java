package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.sshd.server.session.ServerSession;
import org.apache.sshd.sftp.server.FileHandle;
import org.apache.sshd.sftp.server.Handle;
import org.apache.sshd.sftp.server.SftpEventListener;
import org.apache.sshd.sftp.server.SftpSubsystemFactory;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpServer;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Files that look ready and are not, and files that can be read only once. */
@ExtendWith(OutputCaptureExtension.class)
class WhatIsTakenTest {
  private final StrictS3 store = StrictS3.start();
  private final Settings settings =
      Settings.on(store).with("upload.drop.quiet", "0s").with("upload.drop.patience", "0s");

  @TempDir Path folder;

  @AfterEach
  void stop() {
    store.close();
  }

  @Test
  void binsSnapshotsAndUnfinishedTransfersAreLeftAlone(CapturedOutput log) throws IOException {
    List<String> left =
        List.of(
            "@eaDir/a.jpg/SYNOPHOTO_THUMB_S.jpg",
            "in/#recycle/a",
            "$Recycle.Bin/S-1-5/$R1.pdf",
            "System Volume Information/a",
            "~snapshot/hourly.0/a",
            "@Recycle/a",
            "a.pdf.download/a.pdf",
            "a.iso.aria2",
            "a.pdf.crswap",
            "Icon\r",
            "in/Icon\r",
            "a.pdf:Zone.Identifier",
            "a.pdf:AFP_AfpInfo",
            "b.csv.writing",
            "c.csv._COPYING_",
            ".ssh/id",
            "a.bak");
    for (String name : Stream.concat(left.stream(), Stream.of("@home/#1.pdf", "Icons")).toList()) {
      Drops.write(folder.resolve(name), Bytes.fresh(10));
    }

    Take take =
        Take.run(
            settings.with("upload.drop.after", "delete").with("upload.drop.also-exclude", "*.bak"),
            folder);

    assertThat(take.names()).containsExactlyInAnyOrder("@home/#1.pdf", "Icons");
    assertThat(Drops.files(folder)).hasSameSizeAs(left);
    assertThat(log.getAll()).doesNotContain("replaces the default");
  }

  @Test
  void replacingTheDefaultPatternsIsWarnedOf(CapturedOutput log) throws IOException {
    Drops.write(folder.resolve(".ssh/id"), Bytes.fresh(10));

    assertThat(Take.run(settings.with("upload.drop.exclude", "*.bak"), folder).names())
        .containsExactly(".ssh/id");

    assertThat(log.getAll())
        .contains("replaces the default patterns", ".ssh", "UPLOAD_DROP_ALSO_EXCLUDE");
  }

  @Test
  void anOpenFileIsReportedAndGoesOnlyIfASettingSaysSo(CapturedOutput log) throws IOException {
    settings.with("upload.drop.after", "keep");
    try (OutputStream writer = Files.newOutputStream(folder.resolve("log.txt"))) {
      writer.write(Bytes.utf8("half"));

      assertThat(Take.run(settings, folder)).isEqualTo(new Take(1, List.of()));
      assertThat(log.getAll())
          .contains("\"log.txt\"", "still has it open", "UPLOAD_DROP_TAKE_OPEN_FILES");

      assertThat(Take.run(settings.with("upload.drop.take-open-files", true), folder).names())
          .containsExactly("log.txt");
    }
  }

  /** A server that deletes each file when its download ends. */
  private SftpServer mailbox() {
    SftpSubsystemFactory sftp = new SftpSubsystemFactory();
    sftp.addSftpEventListener(
        new SftpEventListener() {
          @Override
          public void closed(ServerSession session, String id, Handle handle, Throwable failure)
              throws IOException {
            if (handle instanceof FileHandle) {
              Files.delete(handle.getFile());
            }
          }
        });
    SftpServer server = SftpServer.start(folder, ssh -> ssh.setSubsystemFactories(List.of(sftp)));
    settings
        .with("upload.drop.remote.host-keys", server.fingerprint())
        .with("upload.drop.remote.password", SftpServer.PASSWORD);
    return server;
  }

  @ParameterizedTest
  @ValueSource(strings = {"move", "keep"})
  void aFileThatItsServerGivesOnlyOnceIsStored(String after) throws IOException {
    List<byte[]> days = List.of(Bytes.fresh(100), Bytes.fresh(100));
    try (SftpServer server = mailbox()) {
      for (byte[] statement : days) {
        Path file = Drops.write(folder.resolve("statement.csv"), statement);
        Files.setLastModifiedTime(
            file, FileTime.from(Instant.now().plusSeconds(10L * store.keys().size())));

        Take take = Take.run(settings.with("upload.drop.after", after), server.url("/"));

        assertThat(take.status()).isZero();
        assertThat(file).doesNotExist();
      }
    }
    Drops.awaitVersions(store, "statement.csv", days.get(1), days.get(0));
  }

  @Test
  void suchAFileThatCouldNotBeStoredFailsTheRun(CapturedOutput log) throws IOException {
    Drops.write(folder.resolve("statement.csv"), Bytes.fresh(100));
    store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 100, key -> key.endsWith(".csv"));
    try (SftpServer server = mailbox()) {
      assertThat(Take.run(settings, server.url("/")).status()).isOne();
    }
    assertThat(log.getAll()).contains("\"statement.csv\"", "the server no longer has it");
  }
}
