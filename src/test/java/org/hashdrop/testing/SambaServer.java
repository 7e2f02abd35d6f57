package org.hashdrop.testing;

import static org.awaitility.Awaitility.await;

import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * Samba on a high loopback port, with all its state in one directory. The user who runs the tests
 * logs in with the password of {@link SftpServer}.
 */
public final class SambaServer implements AutoCloseable {
  private static final String USER = System.getProperty("user.name");

  private final Path config;
  private final int port;
  private final Process smbd;

  /** {@code shares} maps each share's name to its directory. One called "dfs" is a DFS root. */
  public SambaServer(Path state, Map<String, Path> shares) throws Exception {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    StringBuilder text =
        new StringBuilder(
            """
            [global]
            server role = standalone server
            interfaces = 127.0.0.1
            bind interfaces only = yes
            disable netbios = yes
            load printers = no
            disable spoolss = yes
            smb ports = %d
            passdb backend = tdbsam:%2$s/users.tdb
            log file = %2$s/log
            """
                .formatted(port, state));
    for (String kind :
        List.of(
            "private dir",
            "lock dir",
            "state directory",
            "cache directory",
            "pid directory",
            "ncalrpc dir")) {
      Path directory = Files.createDirectories(state.resolve(kind.replace(' ', '-')));
      text.append(kind + " = " + directory + "\n");
    }
    shares.forEach(
        (name, path) ->
            text.append(
                "[%s]\npath = %s\nread only = no\nmsdfs root = %s\n"
                    .formatted(name, path, name.equals("dfs"))));
    config = Files.writeString(state.resolve("smb.conf"), text);
    Programs.runWithInput(
        (SftpServer.PASSWORD + "\n").repeat(2),
        "pdbedit",
        "-s",
        config.toString(),
        "-a",
        "-t",
        "-u",
        USER);
    // It ends when its standard input does, and so never outlives the tests.
    smbd =
        new ProcessBuilder(Programs.find("smbd"), "--foreground", "-s", config.toString())
            .redirectErrorStream(true)
            .redirectOutput(state.resolve("output").toFile())
            .start();
    await()
        .atMost(Duration.ofMinutes(1))
        .failFast("smbd has ended", () -> !smbd.isAlive())
        .ignoreException(ConnectException.class)
        .untilAsserted(() -> new Socket(InetAddress.getLoopbackAddress(), port).close());
  }

  /** The address of a share. It holds the user but no password. */
  public String url(String share) {
    return "smb://" + USER + "@" + SftpServer.HOST + ":" + port + "/" + share;
  }

  /** Runs smbclient's commands on a share. */
  public void smbclient(String share, String commands) throws Exception {
    Programs.run(
        "smbclient",
        "//" + SftpServer.HOST + "/" + share,
        "-s",
        config.toString(),
        "-p",
        String.valueOf(port),
        "-U",
        USER + "%" + SftpServer.PASSWORD,
        "-c",
        commands);
  }

  @Override
  public void close() {
    smbd.descendants().forEach(ProcessHandle::destroyForcibly);
    smbd.destroyForcibly().onExit().join();
  }
}
