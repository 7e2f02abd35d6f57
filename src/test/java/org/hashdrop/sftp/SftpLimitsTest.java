package org.hashdrop.sftp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hashdrop.sftp.Site.assertRefused;
import static org.hashdrop.testing.Bytes.utf8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.apache.sshd.sftp.client.RawSftpClient;
import org.apache.sshd.sftp.client.SftpClient.CloseableHandle;
import org.apache.sshd.sftp.client.SftpClientFactory;
import org.apache.sshd.sftp.common.SftpConstants;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Gate;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.SftpLogin;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The queue that SFTP shares with HTTP, and the server's own limits. */
@Tag("restarts")
class SftpLimitsTest {
  private Site site;

  @BeforeEach
  void start() throws Exception {
    site = Site.shared();
  }

  private static SftpLogin acme(TestService service) throws IOException {
    return new SftpLogin(service, "acme", "acme-write");
  }

  private static CompletableFuture<Void> putLater(SftpLogin login, String name) {
    return Background.start(
        () -> {
          login.put(name, utf8(name));
          return null;
        });
  }

  @Test
  void filesWaitInTheSameQueueAsHttpRequests() throws Exception {
    Settings settings =
        site.settings()
            .with("upload.http.max-transfers", 1)
            .with("upload.http.min-rate", "0B")
            .with("upload.memory-wait", "60s");
    try (TestService service = TestService.start(settings);
        SftpLogin acme = acme(service)) {
      Http admin = service.http().as("admin");
      CloseableHandle first = acme.create("first.txt");
      CompletableFuture<Void> second = putLater(acme, "second.txt");
      CompletableFuture<Answer> third =
          Background.start(
              () -> service.http().as("acme-write").put("/files/acme/third.txt", utf8("3")));
      Background.soon().until(() -> admin.metric("hashdrop_queue_length") == 2);

      acme.sftp.write(first, 0, utf8("first"));
      first.close();

      second.join();
      third.join().is(200);
      site.assertHolds("acme/first.txt", utf8("first"));
      site.assertHolds("acme/second.txt", utf8("second.txt"));
    }
  }

  @Test
  void aWriteThatExceedsTheWindowPassesAFileThatWaits() throws Exception {
    Settings settings =
        site.settings()
            .with("upload.http.max-transfers", 1)
            .with("upload.http.min-rate", "0B")
            .with("upload.memory-wait", "5m");
    List<SftpLogin> logins = new ArrayList<>();
    try (TestService service = TestService.start(settings)) {
      SftpLogin narrow;
      do {
        narrow = acme(service);
        logins.add(narrow);
      } while (narrow.sftp.getClientChannel().getRemoteWindow().getMaxSize()
          > Connections.NARROW_WINDOW);
      CloseableHandle first = narrow.create("first.bin");
      CompletableFuture<Void> second = putLater(narrow, "second.txt");
      Background.soon()
          .until(() -> service.http().as("admin").metric("hashdrop_queue_length") == 1);

      byte[] file = Bytes.fresh(2 * Connections.NARROW_WINDOW);
      Buffer write = new ByteArrayBuffer();
      write.putBytes(first.getIdentifier());
      write.putLong(0);
      write.putBytes(file);
      RawSftpClient raw = (RawSftpClient) narrow.sftp;
      raw.receive(raw.send(SftpConstants.SSH_FXP_WRITE, write));
      first.close();

      second.join();
      site.assertHolds("acme/first.bin", file);
    } finally {
      logins.forEach(SftpLogin::close);
    }
  }

  @Test
  void aStalledFileLosesItsPlaceToOneThatWaits() throws Exception {
    Settings settings =
        site.settings().with("upload.http.max-transfers", 1).with("upload.memory-wait", "60s");
    try (TestService service = TestService.start(settings);
        SftpLogin stalled = acme(service);
        SftpLogin waiting = acme(service)) {
      CloseableHandle handle = stalled.create("stalled.txt");
      waiting.put("a.txt", utf8("a"));

      assertRefused(handle::close, "others were waiting");
      assertThat(waiting.list("/")).containsExactly("a.txt");
    }
  }

  @Test
  void connectionsSessionsAndHandlesHaveLimits() throws Exception {
    try (TestService service =
            TestService.start(site.settings().with("upload.sftp.max-connections", 2));
        SftpLogin first = acme(service)) {
      try (SftpLogin unused = acme(service)) {
        assertThat(reasonForDisconnecting(service)).contains("UPLOAD_SFTP_MAX_CONNECTIONS");
        assertThatThrownBy(() -> SftpClientFactory.instance().createSftpClient(first.session))
            .isInstanceOf(IOException.class);
      }
      Background.soon().ignoreExceptions().untilAsserted(() -> acme(service).close());

      List<CloseableHandle> open = new ArrayList<>();
      while (open.size() < SftpSession.MOST_HANDLES) {
        open.add(first.sftp.openDir("/"));
      }
      assertRefused(() -> first.create("a.txt"), "256 files and folders open");
      open.get(0).close();
      first.put("a.txt", utf8("a"));
      site.assertHolds("acme/a.txt", utf8("a"));
    }
  }

  private static String reasonForDisconnecting(TestService service) throws Exception {
    CompletableFuture<String> reason = new CompletableFuture<>();
    try (ClientSession session = SftpLogin.connect(SftpLogin.portOf(service), "acme")) {
      session.addSessionListener(
          new SessionListener() {
            @Override
            public void sessionDisconnect(
                Session ended, int code, String text, String language, boolean ours) {
              reason.complete(text);
            }
          });
      session.addPasswordIdentity("acme-write");
      session.auth();
      return reason.get(20, TimeUnit.SECONDS);
    }
  }

  @Test
  void silentConnectionsDoNotKeepAPartnerOut() throws Exception {
    List<Socket> silent = new ArrayList<>();
    try (TestService service =
        TestService.start(site.settings().with("upload.sftp.max-connections", 2))) {
      while (silent.size() < 110) {
        silent.add(new Socket(InetAddress.getLoopbackAddress(), SftpLogin.portOf(service)));
        silent.get(silent.size() - 1).getInputStream().read();
      }
      silent.get(0).setSoTimeout(30_000);
      assertThat(silent.get(0).getInputStream().readAllBytes())
          .as("what the oldest got before its end")
          .isNotEmpty();
      try (SftpLogin acme = acme(service)) {
        assertThat(acme.list("/")).isEmpty();
      }
    } finally {
      for (Socket socket : silent) {
        socket.close();
      }
    }
  }

  @Test
  void anIdleConnectionEndsButNotOneThatWaitsForItsCommit() throws Exception {
    try (TestService service =
            TestService.start(site.settings().with("upload.sftp.idle-timeout", "2s"));
        SftpLogin committing = acme(service)) {
      CompletableFuture<Void> put;
      try (Gate gate = new Gate(1, call -> call.key().startsWith("names/"))) {
        site.store.before(Op.PUT_OBJECT, gate);
        put = putLater(committing, "a.txt");
        Background.soon().until(gate::isFull);
        try (SftpLogin idle = acme(service)) {
          idle.write(idle.create("b.txt"), utf8("b"), 0, 1);
          Background.soon().until(() -> !idle.session.isOpen());
        }
      }
      put.join();
      assertThat(site.store.keys("names/")).singleElement().asString().contains("a.txt");
    }
  }

  @Test
  void aShutdownLetsAnOpenFileFinishAndBeginsNoOther() throws Exception {
    TestService service =
        TestService.start(site.settings().with("upload.http.shutdown-grace", "60s"));
    try (SftpLogin acme = acme(service)) {
      CloseableHandle handle = acme.create("a.txt.filepart");
      Http http = service.http();
      CompletableFuture<Void> stopped = CompletableFuture.runAsync(service::close);
      Background.soon().until(() -> http.get("/").status() == 503);

      assertRefused(() -> acme.create("b.txt"), "stopping");
      acme.sftp.write(handle, 0, utf8("a"));
      handle.close();
      Thread.sleep(500);
      acme.sftp.rename("a.txt.filepart", "a.txt");
      stopped.join();
    }
    site.assertHolds("acme/a.txt", utf8("a"));
  }
}
