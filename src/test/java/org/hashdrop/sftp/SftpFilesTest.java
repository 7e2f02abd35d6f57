package org.hashdrop.sftp;

import static org.apache.sshd.sftp.common.SftpConstants.SSH_FX_NO_SUCH_FILE;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FX_OP_UNSUPPORTED;
import static org.apache.sshd.sftp.common.SftpConstants.SSH_FX_PERMISSION_DENIED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.sftp.Site.assertRefused;
import static org.hashdrop.testing.Bytes.MIB;
import static org.hashdrop.testing.Bytes.utf8;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.sshd.sftp.client.SftpClient.CloseableHandle;
import org.apache.sshd.sftp.client.SftpClient.OpenMode;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpLogin;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Paths, folders, reading, removing and renaming. */
class SftpFilesTest {
  private Site site;
  private SftpLogin acme;

  @BeforeEach
  void logIn() throws Exception {
    site = Site.shared();
    acme = site.login("acme-admin");
  }

  @AfterEach
  void logOut() {
    acme.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"../bolt/a.txt", "/../../bolt/a.txt", "x/../../bolt/./a.txt", "//bolt//a.txt"})
  void noPathLeadsOutOfThePrefix(String path) throws IOException {
    site.admin().put("/files/bolt/a.txt", utf8("theirs")).is(200);

    assertThat(acme.sftp.canonicalPath(path)).isEqualTo("/bolt/a.txt");
    assertThat(acme.list("..")).isEmpty();
    assertRefused(() -> acme.get(path), SSH_FX_NO_SUCH_FILE, "No such");
    assertRefused(() -> acme.sftp.remove(path), SSH_FX_NO_SUCH_FILE, "No such");
    assertRefused(() -> acme.sftp.rename(path, "mine"), SSH_FX_NO_SUCH_FILE, "No such");
    acme.put(path, utf8("ours"));

    site.assertHolds("acme/bolt/a.txt", utf8("ours"));
    site.assertHolds("bolt/a.txt", utf8("theirs"));
  }

  @Test
  void linksAndBackslashesLeadNowhere() throws IOException {
    acme.put("a.txt", utf8("a"));
    assertRefused(
        () -> acme.sftp.symLink("link", "/etc/passwd"), SSH_FX_OP_UNSUPPORTED, "no links");
    assertRefused(() -> acme.sftp.readLink("a.txt"), SSH_FX_OP_UNSUPPORTED, "no links");
    assertRefused(() -> acme.put("..\\bolt\\a.txt", utf8("b")), "backslashes");
    assertRefused(() -> acme.sftp.rename("a.txt", "..\\bolt\\a.txt"), "backslashes");
    assertThat(site.store.keys("names/")).hasSize(1);
  }

  @Test
  void aPrefixWithoutASlashIsARootToo() throws IOException {
    site.admin().put("/files/flat-", utf8("no filename")).is(200);
    site.admin().put("/files/flat-../a.txt", utf8("no folder's name")).is(200);
    try (SftpLogin flat = site.login("flat-write")) {
      flat.put("a.txt", utf8("a"));
      flat.sftp.mkdir("in");
      assertThat(flat.list("/")).containsExactly("a.txt", "in/");
    }
    site.assertHolds("flat-a.txt", utf8("a"));
  }

  @Test
  void aFolderThatWasMadeStaysWhileItIsEmptyOnEveryNode() throws IOException {
    acme.sftp.mkdir("in/Ma\u0308rz");
    acme.put("in/a.txt", utf8("a"));
    acme.put("implied/b.txt", utf8("b"));
    assertRefused(() -> acme.sftp.mkdir("implied"), "already exists");
    assertRefused(() -> acme.put("in", utf8("c")), "is a folder");
    assertRefused(() -> acme.sftp.rename("in", "out"), SSH_FX_OP_UNSUPPORTED, "folder cannot");

    try (SftpLogin other = new SftpLogin(site.otherNode, "acme", "acme-write")) {
      assertThat(other.list("/")).containsExactly("implied/", "in/");
      assertThat(other.list("in")).containsExactly("März/", "a.txt");
      acme.sftp.remove("in/a.txt");
      assertRefused(() -> other.sftp.rmdir("in"), "not an empty folder");
      other.sftp.rmdir("in/März");
      assertThat(other.list("in")).isEmpty();
      other.sftp.rmdir("in");
      assertRefused(() -> other.sftp.openDir("in"), SSH_FX_NO_SUCH_FILE, "No such");
    }
  }

  @Test
  void aLongListingHasEachEntryOnce() throws IOException {
    acme.put("seed.txt", utf8("seed"));
    String version = site.versions("acme/seed.txt").get(0).replaceFirst(".*/@", "/@");
    List<String> expected = new ArrayList<>(List.of("seed.txt"));
    for (int number = 0; number < 1500; number++) {
      // Names of which one begins another sort differently with a slash after them.
      String name = number / 5 + List.of("", "-x", ".txt", "é", "😀").get(number % 5);
      boolean made = number % 3 == 0;
      boolean hasFiles = number % 6 == 0 || number % 7 == 1;
      if (made) {
        site.store.put("folders/1/acme/" + name + "/@", new byte[0]);
      }
      if (hasFiles || !made) {
        site.store.put("names/acme/" + name + (hasFiles ? "/inner" : "") + version, new byte[0]);
      }
      expected.add(name + (made || hasFiles ? "/" : ""));
    }
    assertThat(acme.list("/")).containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void aFileCanBeReadAtAnyOffset() throws IOException {
    byte[] file = Bytes.fresh(3 * MIB);
    acme.put("a.bin", file);
    try (CloseableHandle handle = acme.sftp.open("a.bin", OpenMode.Read)) {
      for (int at : List.of(100, 5000, 0, 2 * MIB, file.length - 1000)) {
        byte[] block = new byte[1000];
        assertThat(acme.sftp.read(handle, at, block)).isEqualTo(1000);
        assertThat(block).isEqualTo(Arrays.copyOfRange(file, at, at + 1000));
      }
      assertThat(acme.sftp.read(handle, file.length, new byte[1])).isEqualTo(-1);
    }
    site.assertNoWorkIsLeft();
  }

  @Test
  void damagedContentFailsItsDownload() throws IOException {
    byte[] file = Bytes.fresh(100_000);
    acme.put("a.bin", file);
    site.store.put(Bytes.sha256(file) + ".bin", Bytes.withFlippedBit(file, 5));
    assertRefused(() -> acme.get("a.bin"), "Uploading the file again repairs it");
  }

  @Test
  void eachRightDoesWhatItMayAndTheTrailSaysWho() throws IOException {
    try (SftpLogin writer = new SftpLogin(site.node, "acme", site.key);
        SftpLogin reader = site.login("acme-read")) {
      writer.put("traced.txt", utf8("a"));
      writer.put("b.txt.filepart", utf8("b"));
      for (ThrowingCallable change :
          List.<ThrowingCallable>of(
              () -> reader.put("c.txt", utf8("c")),
              () -> reader.sftp.mkdir("in"),
              () -> reader.sftp.remove("b.txt.filepart"),
              () -> reader.sftp.rename("b.txt.filepart", "b.txt"))) {
        assertRefused(change, SSH_FX_PERMISSION_DENIED, "may only read");
      }
      assertRefused(
          () -> writer.sftp.remove("traced.txt"), SSH_FX_PERMISSION_DENIED, "admin token");
      assertRefused(
          () -> writer.sftp.rename("traced.txt", "c.txt"), SSH_FX_PERMISSION_DENIED, "admin token");
      // rclone tries this when the removal is denied, and shows only its answer.
      assertRefused(() -> writer.sftp.rmdir("traced.txt"), "is a file, and removing it needs");
      assertThat(reader.get("traced.txt")).isEqualTo(utf8("a"));
    }
    acme.sftp.remove("traced.txt");

    assertThat(site.store.keys("names/")).isEmpty();
    eventually(
        () ->
            assertThat(site.admin().get("/activity?prefix=acme/traced.txt").is(200).lines())
                .filteredOn(entry -> entry.path("source").asString("").equals("sftp-server"))
                .extracting(
                    entry ->
                        entry.get("action").asString()
                            + " "
                            + entry.get("by").asString().replaceFirst(":[^:]{8}$", ""))
                .contains(
                    "stored key:acme:write",
                    "denied key:acme:write",
                    "downloaded token:acme:read",
                    "deleted token:acme:admin"));
  }

  @Test
  void aRenamedFileKeepsItsBytesAndItsDate() throws IOException {
    acme.put("a.txt", utf8("a"));
    acme.put("b.txt", utf8("b"));
    String stamp = site.versions("acme/a.txt").get(0).replaceFirst(".*@(.{16}).*", "$1");
    assertRefused(() -> acme.sftp.rename("a.txt", "b.txt"), "already exists");

    acme.sftp.rename("a.txt", "done/a.csv");
    site.assertHolds("acme/done/a.csv", utf8("a"));
    assertThat(site.versions("acme/done/a.csv")).singleElement().asString().contains(stamp);

    acme.renameOver("done/a.csv", "b.txt");
    site.assertHolds("acme/b.txt", utf8("a"));
    assertThat(acme.list("/")).containsExactly("b.txt");
  }

  @Test
  @Tag("restarts")
  void aFileThatIsPutAwayLeavesNoHoldOfAnEvent() throws Exception {
    try (StrictS3 store = StrictS3.start();
        TestService service =
            TestService.start(site.settings().with(store.settings()).with("upload.keep", "1d"));
        SftpLogin admin = new SftpLogin(service, "acme", "acme-admin")) {
      admin.put("a.txt", utf8("put away"));
      admin.sftp.rename("a.txt", "in/.done/a.txt");

      eventually(
          () ->
              assertThat(store.keys("holds/"))
                  .isNotEmpty()
                  .noneMatch(key -> key.contains("/event-")));
    }
  }

  @Test
  void aVersionThatArrivesDuringARenameStays() throws IOException {
    acme.put("a.txt", utf8("first"));
    site.store.before(
        Op.PUT_OBJECT,
        call -> {
          if (call.key().startsWith("names/acme/b.txt")) {
            site.otherNode.http().as("admin").put("/files/acme/a.txt", utf8("second")).is(200);
          }
        });
    acme.sftp.rename("a.txt", "b.txt");

    site.assertHolds("acme/b.txt", utf8("first"));
    site.assertHolds("acme/a.txt", utf8("second"));
  }

  @ParameterizedTest
  @CsvSource({
    "keep,acme-read,in/März.txt",
    "delete,acme-admin,",
    "move,acme-admin,.done/in/März.txt"
  })
  @Tag("restarts")
  void aDropFolderCanTakeFromAnotherHashdrop(String after, String token, String left)
      throws Exception {
    acme.put("in/März.txt", utf8("handed on"));
    Matcher hostKey =
        Pattern.compile("SHA256:.*")
            .matcher(site.node.bean(SftpServer.class).describe().orElseThrow());
    assertThat(hostKey.find()).isTrue();
    Settings taker =
        Settings.embedded()
            .with(
                "upload.drop.remotes", "sftp://acme@127.0.0.1:" + SftpLogin.portOf(site.node) + "/")
            .with("upload.drop.remote.password", token)
            .with("upload.drop.remote.host-keys", hostKey.group())
            .with("upload.drop.quiet", "0s")
            .with("upload.drop.after", after);

    try (TestService service = TestService.start(taker)) {
      eventually(
          () -> {
            assertThat(service.http().get("/files/in/M%C3%A4rz.txt").text()).isEqualTo("handed on");
            assertThat(site.store.keys("names/"))
                .extracting(key -> key.replaceAll("^names/acme/|/@.*", ""))
                .containsExactlyElementsOf(Stream.ofNullable(left).toList());
          });
    }
    eventually(() -> assertThat(site.store.keys("outbox/")).isEmpty());
    assertThat(site.hook.requests()).extracting(Hook.Request::filename).containsExactly("März.txt");
  }
}
