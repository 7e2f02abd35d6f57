package org.hashdrop.sftp;

import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_CREAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_EXCL;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXF_WRITE;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_ATTRS;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_LSTAT;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FXP_OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.sftp.Site.assertRefused;
import static org.hashdrop.testing.Bytes.MIB;
import static org.hashdrop.testing.Bytes.PART;
import static org.hashdrop.testing.Bytes.utf8;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.apache.sshd.sftp.client.RawSftpClient;
import org.apache.sshd.sftp.client.SftpClient.Attributes;
import org.apache.sshd.sftp.client.SftpClient.CloseableHandle;
import org.apache.sshd.sftp.client.SftpClient.OpenMode;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.SftpLogin;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is stored, and when, for each way of writing a file. */
class SftpWritesTest {
  private static final int BLOCK = 32 * 1024;

  private Site site;
  private SftpLogin acme;

  @BeforeEach
  void logIn() throws Exception {
    site = Site.shared();
    acme = site.login("acme-write");
  }

  @AfterEach
  void logOut() {
    acme.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, BLOCK + 1, PART, 2 * PART + 1})
  void aFileIsStoredNamedAndAnnouncedOnceAtItsClose(int size) throws IOException {
    byte[] file = Bytes.fresh(size);
    CloseableHandle handle = acme.create("/März/a.bin");
    acme.write(handle, file, 0, size);
    assertThat(acme.sftp.stat("März/a.bin").getSize()).isEqualTo(size);
    assertThat(acme.sftp.stat(handle).getSize()).isEqualTo(size);
    assertThat(site.store.keys("names/")).isEmpty();

    handle.close();

    site.assertHolds("acme/März/a.bin", file);
    assertThat(site.hook.dataOf(file).get("inbox").asString()).isEqualTo("acme");
    assertThat(site.hook.requests()).singleElement().asString().contains("sftp-server");
    assertThat(acme.get("März/a.bin")).isEqualTo(file);
    site.assertNoWorkIsLeft();
  }

  @Test
  void closeIsNotAnsweredBeforeTheNameIsInTheStore() throws Exception {
    CloseableHandle handle = acme.create("a.txt");
    CompletableFuture<?> closed;
    try (Gate gate = new Gate(1, call -> call.key().startsWith("names/"))) {
      site.store.before(Op.PUT_OBJECT, gate);
      closed =
          Background.start(
              () -> {
                handle.close();
                return null;
              });
      Background.soon().until(gate::isFull);
      assertThat(acme.list("/")).as("other requests are served meanwhile").isEmpty();
      assertThat(closed).isNotDone();
    }
    closed.join();
    site.assertHolds("acme/a.txt", new byte[0]);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.bin", "a.bin.filepart"})
  void aDroppedConnectionStoresNothing(String name) throws IOException {
    byte[] file = Bytes.fresh(PART + MIB);
    acme.write(acme.create(name), file, 0, file.length);
    acme.write(acme.create("small-" + name), file, 0, 10);
    acme.drop();
    site.assertNothingIsStored();
  }

  @Test
  void aSessionThatEndsWithoutCloseStoresNothing() throws IOException {
    acme.write(acme.create("a.bin"), utf8("half"), 0, 4);
    acme.sftp.close();
    site.assertNothingIsStored();
  }

  @Test
  void writesInAnyOrderMakeUpTheFile() throws IOException {
    Random random = new Random(1);
    byte[] file = Bytes.fresh(PART + 12345);
    List<Integer> offsets = new ArrayList<>();
    for (int at = 0; at < file.length; at += BLOCK) {
      offsets.add(
          random.nextInt(Math.min(offsets.size(), 64) + 1) + Math.max(0, offsets.size() - 64), at);
    }
    try (CloseableHandle handle = acme.create("a.bin")) {
      for (int at : offsets) {
        acme.write(handle, file, at, Math.min(file.length, at + BLOCK));
      }
    }
    site.assertHolds("acme/a.bin", file);
  }

  @Test
  void earlyWritesArePagedOutWhenTheBudgetIsShort() throws IOException {
    double pagedBefore = site.admin().metric("hashdrop_paged_pieces_total");
    byte[] file = Bytes.fresh(15 * MIB);
    try (CloseableHandle handle = acme.create("a.bin")) {
      acme.write(handle, file, BLOCK, file.length);
      eventually(
          () ->
              assertThat(site.admin().metric("hashdrop_paged_pieces_total"))
                  .isGreaterThan(pagedBefore));
      acme.write(handle, file, 0, BLOCK);
    }
    site.assertHolds("acme/a.bin", file);
    site.assertNoWorkIsLeft();
  }

  @Test
  void severalFilesCanBeWrittenInTurnsOnOneConnection() throws IOException {
    byte[] first = Bytes.fresh(10 * BLOCK);
    byte[] second = Bytes.fresh(10 * BLOCK);
    try (CloseableHandle one = acme.create("1.bin");
        CloseableHandle other = acme.create("2.bin")) {
      for (int at = 0; at < first.length; at += BLOCK) {
        acme.write(one, first, at, at + BLOCK);
        acme.write(other, second, at, at + BLOCK);
      }
    }
    site.assertHolds("acme/1.bin", first);
    site.assertHolds("acme/2.bin", second);
  }

  @Test
  void aHoleIsRefused() throws IOException {
    CloseableHandle near = acme.create("a.bin");
    acme.sftp.write(near, 0, utf8("abc"));
    acme.sftp.write(near, 4, utf8("e"));
    assertRefused(near::close, "Nothing was written at byte 3");

    CloseableHandle far = acme.create("a.bin");
    assertRefused(() -> acme.sftp.write(far, 17 * MIB, utf8("x")), "Nothing was written at byte 0");
    assertRefused(() -> acme.sftp.write(far, 0, utf8("x")), "whole files only");
    assertRefused(far::close, "whole files only");
    site.assertNothingIsStored();
  }

  @ParameterizedTest
  @CsvSource({"0,0", "0,2", "10,10", "10,8", "10,12"})
  void aRewriteIsRefused(int first, int second) throws IOException {
    CloseableHandle handle = acme.create("a.bin");
    acme.sftp.write(handle, first, utf8("abc"));
    assertRefused(() -> acme.sftp.write(handle, second, utf8("abc")), "written twice");
    assertRefused(handle::close, "written twice");
    site.assertNothingIsStored();
  }

  @Test
  void aStoredFileIsReplacedOnlyByAWholeOne() throws IOException {
    acme.put("a.txt", utf8("first"));

    assertRefused(
        () -> acme.sftp.open("a.txt", OpenMode.Write, OpenMode.Append), "cannot be appended to");
    assertRefused(
        () -> acme.sftp.open("a.txt", OpenMode.Write, OpenMode.Create, OpenMode.Exclusive),
        "already exists");
    CloseableHandle patch = acme.sftp.open("a.txt", OpenMode.Write);
    acme.sftp.write(patch, 0, utf8("F"));
    assertRefused(patch::close, "Only the start");
    assertRefused(() -> acme.sftp.setStat("a.txt", new Attributes().size(2)), "cannot be changed");
    acme.sftp.open("a.txt", OpenMode.Write, OpenMode.Create).close();
    assertThat(site.versions("acme/a.txt")).hasSize(1);
    site.assertHolds("acme/a.txt", utf8("first"));

    // As scp does it.
    for (String text : List.of("2nd", "")) {
      try (CloseableHandle handle = acme.sftp.open("a.txt", OpenMode.Write, OpenMode.Create)) {
        acme.write(handle, utf8(text), 0, text.length());
        acme.sftp.setStat(handle, new Attributes().size(text.length()).perms(0600));
      }
      site.assertHolds("acme/a.txt", utf8(text));
    }
  }

  @Test
  void aFileThatIsShorterThanItsSetSizeIsRefused() throws IOException {
    CloseableHandle handle = acme.create("a.bin");
    acme.sftp.setStat(handle, new Attributes().size(10));
    acme.sftp.write(handle, 0, utf8("abc"));
    assertRefused(handle::close, "set to 10 bytes, but 3 were written");
    site.assertNothingIsStored();
  }

  @Test
  void aStatThatIsSentRightBehindAnOpenFindsTheFile() throws IOException {
    RawSftpClient raw = (RawSftpClient) acme.sftp;
    Buffer open = new ByteArrayBuffer();
    open.putString("README");
    open.putInt(SSH_FXF_WRITE | SSH_FXF_CREAT | SSH_FXF_EXCL);
    open.putInt(0);
    Buffer stat = new ByteArrayBuffer();
    stat.putString("README");
    // The stat's look at the store is then the quicker one.
    site.store.delayBy(Duration.ofMillis(50));
    raw.send(SSH_FXP_OPEN, open);
    Buffer answer = raw.receive(raw.send(SSH_FXP_LSTAT, stat));
    site.store.delayBy(Duration.ZERO);

    answer.getInt();
    assertThat(answer.getUByte()).isEqualTo(SSH_FXP_ATTRS);
  }
}
