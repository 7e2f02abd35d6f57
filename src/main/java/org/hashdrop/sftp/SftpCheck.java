package org.hashdrop.sftp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.settings.SetupCheck;
import org.hashdrop.settings.SftpSettings;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/** Tests the SFTP server's port, its host key and the partners' keys. */
@Component
@Lazy
@Order(3)
final class SftpCheck implements SetupCheck {
  private static final int PATIENCE_MILLIS = 3000;

  private final SftpSettings settings;
  private final ListenAddress address;
  private final HostKey hostKey;
  private final Inboxes inboxes;

  SftpCheck(SftpSettings settings, ListenAddress address, HostKey hostKey, Inboxes inboxes) {
    this.settings = settings;
    this.address = address;
    this.hostKey = hostKey;
    this.inboxes = inboxes;
  }

  @Override
  public void check(Report report) {
    List<Inbox> withKeys = inboxes.all().stream().filter(one -> !one.sshKeys().isEmpty()).toList();
    if (!settings.isOn()) {
      withKeys.forEach(
          inbox -> report.warn(inbox + " has SSH keys, but UPLOAD_SFTP_PORT is not set."));
      return;
    }
    report.attempt("SFTP server: listen at " + address.url(address.port()), this::tryPort);
    if (hostKey.isYetToBeMade()) {
      report.skip("SFTP server: host key", "it is created when the service first starts");
    } else {
      show(report, "SFTP server: host key", () -> HostKey.fingerprints(hostKey.readOrMake()));
    }
    for (Inbox inbox : withKeys) {
      show(
          report,
          "SFTP server: keys of " + inbox,
          () ->
              PartnerKeys.of(inbox).stream()
                  .map(KeyUtils::getFingerPrint)
                  .collect(Collectors.joining(", ")));
    }
    if (withKeys.isEmpty() && inboxes.all().stream().noneMatch(SftpCheck::hasTokens)) {
      report.warn("Nobody can log in by SFTP, since no inbox has SSH keys or tokens.");
    }
  }

  private static boolean hasTokens(Inbox inbox) {
    return Stream.of(inbox.readTokens(), inbox.writeTokens(), inbox.adminTokens())
        .anyMatch(tokens -> !tokens.isEmpty());
  }

  private static void show(Report report, String item, Supplier<String> fingerprints) {
    try {
      report.ok(item + ": " + fingerprints.get());
    } catch (SetupException fault) {
      report.attempt(
          item,
          () -> {
            throw fault;
          });
    }
  }

  private void tryPort() throws IOException {
    address.requireOwnPort();
    InetAddress host = InetAddress.getByName(address.host());
    try {
      new ServerSocket(address.port(), 1, host).close();
    } catch (IOException taken) {
      if (!isHashdrop(host.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : host)) {
        throw address.unusable(taken);
      }
    }
  }

  /**
   * True if Hashdrop itself is using the port, since the service may be running during the check.
   */
  private boolean isHashdrop(InetAddress host) {
    byte[] greeting = ("SSH-2.0-" + SftpServer.SOFTWARE).getBytes(UTF_8);
    try (Socket socket = new Socket()) {
      socket.connect(new InetSocketAddress(host, address.port()), PATIENCE_MILLIS);
      socket.setSoTimeout(PATIENCE_MILLIS);
      return Arrays.equals(greeting, socket.getInputStream().readNBytes(greeting.length));
    } catch (IOException silent) {
      return false;
    }
  }
}
