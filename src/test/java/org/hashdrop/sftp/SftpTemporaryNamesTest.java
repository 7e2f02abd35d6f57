package org.hashdrop.sftp;

import static org.apache.sshd.sftp.common.SftpConstants.SSH_FX_NO_SUCH_FILE;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FX_PERMISSION_DENIED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.sftp.Site.assertRefused;
import static org.hashdrop.testing.Bytes.utf8;

import java.io.IOException;
import java.time.Duration;
import org.apache.sshd.sftp.client.SftpClient.Attributes;
import org.apache.sshd.sftp.client.SftpClient.CloseableHandle;
import org.apache.sshd.sftp.client.SftpClient.OpenMode;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.SftpLogin;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that are stored only by their rename. */
class SftpTemporaryNamesTest {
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

  @Test
  void winScpReplacesAFileWithoutTheAdminRight() throws IOException {
    acme.put("report.pdf", utf8("old"));
    site.hook.dataOf(utf8("old"));
    byte[] file = Bytes.fresh(200_000);

    assertThat(acme.sftp.canonicalPath(".")).isEqualTo("/");
    assertThat(acme.sftp.lstat("/report.pdf").getSize()).isEqualTo(3);
    assertRefused(() -> acme.sftp.lstat("/report.pdf.filepart"), SSH_FX_NO_SUCH_FILE, "No such");
    acme.put("/report.pdf.filepart", file);
    acme.sftp.remove("/report.pdf");
    site.assertHolds("acme/report.pdf", utf8("old"));
    assertThat(acme.list("/")).containsExactly("report.pdf");
    acme.sftp.rename("/report.pdf.filepart", "/report.pdf");
    site.assertHolds("acme/report.pdf", file);
    acme.sftp.setStat("/report.pdf", new Attributes().accessTime(1).modifyTime(1));

    assertThat(site.store.keys("names/")).hasSize(2);
    assertThat(site.hook.dataOf(file).get("key").asString()).endsWith(".pdf");
    assertThat(site.hook.requests())
        .extracting(Hook.Request::filename)
        .containsExactly("report.pdf", "report.pdf");
    assertRefused(() -> acme.sftp.remove("/report.pdf"), SSH_FX_PERMISSION_DENIED, "admin token");
    site.assertNoWorkIsLeft();
  }

  @ParameterizedTest
  @CsvSource({".1f2e3d4c.partial,10", ".tmp,6000000"})
  void aTemporaryFileCanBeRenamedOnAnotherNode(String ending, int size) throws IOException {
    byte[] file = Bytes.fresh(size);
    acme.put("a.bin" + ending, file);
    acme.drop();
    assertThat(site.store.keys("names/")).isEmpty();

    try (SftpLogin other = new SftpLogin(site.otherNode, "acme", site.key)) {
      assertThat(other.sftp.stat("a.bin" + ending).getSize()).isEqualTo(size);
      other.sftp.rename("a.bin" + ending, "b.bin.filepart");
      other.renameOver("b.bin.filepart", "done/b.bin");
    }
    site.assertHolds("acme/done/b.bin", file);
    assertThat(site.store.keys("names/")).hasSize(1);
    site.assertNoWorkIsLeft();
  }

  @ParameterizedTest
  @ValueSource(strings = {"notes.partial", ".filepart", "a.filepart.txt"})
  void aNameThatOnlyResemblesATemporaryOneIsStored(String name) throws IOException {
    acme.put(name, utf8(name));
    site.assertHolds("acme/" + name, utf8(name));
  }

  @Test
  void aTemporaryFileGoesWhenItIsRemovedWrittenAgainOrSwept() throws IOException {
    acme.put("a.filepart", utf8("removed"));
    acme.sftp.remove("a.filepart");
    site.assertNothingIsStored();

    acme.put("a.filepart", utf8("half"));
    CloseableHandle resumed = acme.sftp.open("a.filepart", OpenMode.Write);
    acme.sftp.write(resumed, 4, utf8("rest"));
    assertRefused(resumed::close, "without resuming");
    assertRefused(() -> acme.sftp.rename("a.filepart", "a"), SSH_FX_NO_SUCH_FILE, "No such");

    acme.put("a.filepart", utf8("forgotten"));
    site.store.age(Duration.ofDays(2));
    site.node.sweep();
    site.assertNothingIsStored();
  }

  @Test
  void aTemporaryFileThatIsOpenedAgainKeepsItsBytes() throws IOException {
    acme.put("a.txt.filepart", utf8("whole"));
    assertRefused(
        () -> acme.sftp.open("a.txt.filepart", OpenMode.Append, OpenMode.Write, OpenMode.Create),
        "cannot be appended to");
    try (CloseableHandle resumed =
        acme.sftp.open("a.txt.filepart", OpenMode.Write, OpenMode.Create)) {
      assertThat(acme.sftp.stat(resumed).getSize()).isEqualTo(5);
    }
    acme.sftp.rename("a.txt.filepart", "a.txt");
    site.assertHolds("acme/a.txt", utf8("whole"));
  }

  @Test
  void aRenameThatFailedAfterItsNameAddsNoSecondVersion() throws IOException {
    acme.put("a.txt.filepart", utf8("once"));
    site.store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 100, key -> key.startsWith("outbox/"));
    assertRefused(() -> acme.sftp.rename("a.txt.filepart", "a.txt"), "store");
    site.store.clearFaults();

    acme.sftp.rename("a.txt.filepart", "a.txt");
    assertThat(site.versions("acme/a.txt")).hasSize(1);
  }

  @Test
  void aRenameCanBeRepeatedAfterAFaultOfTheStore() throws IOException {
    acme.put("a.txt.filepart", utf8("patient"));
    site.store.inject(Op.COPY_OBJECT, Fault.ERROR_500, 100);
    assertRefused(() -> acme.sftp.rename("a.txt.filepart", "a.txt"), "store");
    site.store.clearFaults();

    acme.sftp.rename("a.txt.filepart", "a.txt");
    site.assertHolds("acme/a.txt", utf8("patient"));
  }

  @Test
  void anAdminsRemoveIsMeantUnlessItsOwnTemporaryFileWaits() throws IOException {
    acme.put("a.txt", utf8("kept"));
    acme.put("b.txt", utf8("erased"));
    acme.put("b.txt.filepart", utf8("left behind"));
    try (SftpLogin admin = site.login("acme-admin")) {
      admin.put("a.txt.filepart", utf8("next"));
      admin.sftp.remove("a.txt");
      admin.sftp.remove("b.txt");
    }
    site.assertHolds("acme/a.txt", utf8("kept"));
    assertThat(site.versions("acme/b.txt")).isEmpty();
  }

  @Test
  void temporaryFilesCountTowardTheQuotaOnceAndARenameNeedsNoRoom() throws IOException {
    byte[] file = utf8("x".repeat(600));
    try (SftpLogin small = site.login("small-admin");
        SftpLogin elsewhere = new SftpLogin(site.otherNode, "small", "small-write")) {
      small.put("a.txt.filepart", file);
      assertRefused(() -> elsewhere.put("b.txt.filepart", file), "has a quota");
      assertRefused(() -> small.put("b.txt", file), "has a quota");

      small.sftp.rename("a.txt.filepart", "a.txt");
      small.sftp.rename("a.txt", "b.txt");
      site.assertHolds("small/b.txt", file);
      small.put("c.txt", utf8("x".repeat(400)));
      assertRefused(() -> small.sftp.rename("b.txt", "b.png"), "inbox small allows only");
      assertThat(small.list("/")).containsExactly("b.txt", "c.txt");
    }
  }
}
