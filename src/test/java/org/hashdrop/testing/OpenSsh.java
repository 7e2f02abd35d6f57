package org.hashdrop.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.springframework.util.FileSystemUtils;

/**
 * OpenSSH on loopback with SFTP alone, an Ed25519 and an RSA host key, and all its state in one
 * directory.
 */
public final class OpenSsh implements AutoCloseable {
  public static final String USER = System.getProperty("user.name");

  private final Path state;
  private final int port = Daemon.freePort();
  private final Daemon sshd;

  /** Of two lines for one option, sshd takes the first, so {@code options} win. */
  public OpenSsh(Path state, String... options) throws Exception {
    this.state = Files.createDirectories(state);
    for (String key : List.of("ed25519", "rsa", "user")) {
      Programs.run(
          "ssh-keygen",
          "-q",
          "-N",
          "",
          "-t",
          key.equals("rsa") ? "rsa" : "ed25519",
          "-b",
          "2048",
          "-f",
          state.resolve(key).toString());
    }
    if (USER.equals("root")) {
      // Debian's service makes this at each boot.
      Files.createDirectories(Path.of("/run/sshd"));
    }
    String usual =
        """
        ListenAddress 127.0.0.1:%d
        HostKey %s/ed25519
        HostKey %2$s/rsa
        AuthorizedKeysFile %2$s/user.pub
        PidFile none
        StrictModes no
        PermitRootLogin yes
        UsePAM no
        LogLevel VERBOSE
        Subsystem sftp internal-sftp
        ForceCommand internal-sftp
        """;
    Path config =
        Files.writeString(
            state.resolve("sshd_config"),
            String.join("\n", options) + "\n" + usual.formatted(port, state));
    sshd = new Daemon(port, state.resolve("log"), "sshd", "-D", "-e", "-f", config.toString());
  }

  /** A new directory that sshd accepts as a chroot, which none under a world-writable one is. */
  public static Path newJail() throws IOException {
    Assumptions.assumeTrue(USER.equals("root"), "a chroot needs root");
    Path jail = Files.createTempDirectory(Path.of("/run"), "hashdrop-test");
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> FileSystemUtils.deleteRecursively(jail.toFile())));
    return Files.setPosixFilePermissions(jail, PosixFilePermissions.fromString("rwxr-xr-x"));
  }

  public String url(String user, Object path) {
    return "sftp://" + user + "@127.0.0.1:" + port + path;
  }

  public Path userKey() {
    return state.resolve("user");
  }

  /** Of the host key "ed25519" or "rsa". */
  public String fingerprint(String type) throws IOException {
    byte[] key =
        Base64.getDecoder()
            .decode(Files.readString(state.resolve(type + ".pub")).split(" ", -1)[1]);
    return "SHA256:"
        + Base64.getEncoder()
            .withoutPadding()
            .encodeToString(HexFormat.of().parseHex(Bytes.sha256(key)));
  }

  /** A known_hosts file with hashed names, as Debian's ssh writes it. */
  public Path knownHosts(String type) throws Exception {
    Path file =
        Files.writeString(
            state.resolve("known_hosts"),
            "[127.0.0.1]:" + port + " " + Files.readString(state.resolve(type + ".pub")));
    Programs.run("ssh-keygen", "-H", "-f", file.toString());
    return file;
  }

  public String log() {
    return sshd.log();
  }

  @Override
  public void close() {
    sshd.close();
  }
}
