package org.hashdrop.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.ftpserver.ConnectionConfigFactory;
import org.apache.ftpserver.FtpServerFactory;
import org.apache.ftpserver.ftplet.DefaultFtpReply;
import org.apache.ftpserver.ftplet.DefaultFtplet;
import org.apache.ftpserver.ftplet.FtpException;
import org.apache.ftpserver.ftplet.FtpRequest;
import org.apache.ftpserver.ftplet.FtpSession;
import org.apache.ftpserver.ftplet.Ftplet;
import org.apache.ftpserver.ftplet.FtpletResult;
import org.apache.ftpserver.listener.Listener;
import org.apache.ftpserver.listener.ListenerFactory;
import org.apache.ftpserver.ssl.SslConfigurationFactory;
import org.apache.ftpserver.usermanager.impl.BaseUser;
import org.apache.ftpserver.usermanager.impl.ConcurrentLoginPermission;
import org.apache.ftpserver.usermanager.impl.WritePermission;

/** Apache FtpServer on loopback, whose "/" is a directory, with the user of {@link SftpServer}. */
public final class FtpServer implements AutoCloseable {
  private static final String STORE_PASSWORD = "changeit";

  private final org.apache.ftpserver.FtpServer server;
  private final Listener listener;

  private FtpServer(Path root, ListenerFactory listening, Ftplet filter) throws Exception {
    BaseUser user = new BaseUser();
    user.setName(SftpServer.USER);
    user.setPassword(SftpServer.PASSWORD);
    user.setHomeDirectory(Files.createDirectories(root).toString());
    user.setAuthorities(List.of(new WritePermission(), new ConcurrentLoginPermission(0, 0)));
    ConnectionConfigFactory limits = new ConnectionConfigFactory();
    limits.setMaxLogins(50);
    limits.setLoginFailureDelay(0);
    listening.setServerAddress(SftpServer.HOST);
    listening.setPort(0);
    listener = listening.createListener();
    FtpServerFactory factory = new FtpServerFactory();
    factory.getUserManager().save(user);
    factory.setConnectionConfig(limits.createConnectionConfig());
    factory.addListener("default", listener);
    factory.setFtplets(new HashMap<>(Map.of("filter", filter)));
    server = factory.createServer();
    server.start();
  }

  /** A server without MLSD, as vsftpd is. */
  public static FtpServer withListOnly(Path root) throws Exception {
    return new FtpServer(
        root,
        new ListenerFactory(),
        new DefaultFtplet() {
          @Override
          public FtpletResult beforeCommand(FtpSession session, FtpRequest request)
              throws FtpException {
            if (!request.getCommand().matches("FEAT|MLS.")) {
              return FtpletResult.DEFAULT;
            }
            session.write(new DefaultFtpReply(502, "Not implemented"));
            return FtpletResult.SKIP;
          }
        });
  }

  /** Offers TLS with a new certificate for 127.0.0.1 alone, which it writes to {@code pem}. */
  public static FtpServer withTls(Path root, Path pem) throws Exception {
    Path keys = pem.resolveSibling(pem.getFileName() + ".p12");
    Process keytool =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-alias",
                "ftp",
                "-dname",
                "CN=test",
                "-ext",
                "san=ip:" + SftpServer.HOST,
                "-keystore",
                keys.toString(),
                "-storepass",
                STORE_PASSWORD)
            .start();
    assertThat(keytool.waitFor()).isZero();
    byte[] certificate =
        KeyStore.getInstance(keys.toFile(), STORE_PASSWORD.toCharArray())
            .getCertificate("ftp")
            .getEncoded();
    Files.writeString(
        pem,
        "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
            .formatted(Base64.getMimeEncoder().encodeToString(certificate)));
    SslConfigurationFactory tls = new SslConfigurationFactory();
    tls.setKeystoreFile(keys.toFile());
    tls.setKeystorePassword(STORE_PASSWORD);
    ListenerFactory listening = new ListenerFactory();
    listening.setSslConfiguration(tls.createSslConfiguration());
    return new FtpServer(root, listening, new DefaultFtplet());
  }

  /** The address of "/". It holds the user but no password. */
  public String url(String scheme) {
    return scheme + "://" + SftpServer.USER + "@" + SftpServer.HOST + ":" + listener.getPort();
  }

  @Override
  public void close() {
    server.stop();
  }
}
