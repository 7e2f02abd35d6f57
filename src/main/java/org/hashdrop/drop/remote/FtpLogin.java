package org.hashdrop.drop.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.apache.camel.CamelContext;
import org.apache.camel.component.file.GenericFileOperationFailedException;
import org.apache.camel.component.file.remote.FtpConfiguration;
import org.apache.camel.component.file.remote.FtpEndpoint;
import org.apache.camel.component.file.remote.FtpOperations;
import org.apache.commons.net.DefaultSocketFactory;
import org.apache.commons.net.ftp.FTPClient;
import org.apache.commons.net.ftp.FTPFile;
import org.apache.commons.net.ftp.FTPReply;
import org.apache.commons.net.ftp.FTPSClient;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.net.Trust;
import org.jspecify.annotations.Nullable;

/** Logs in to an FTP or FTPS server through camel-ftp, in passive and binary mode. */
final class FtpLogin {
  private static final int IMPLICIT_TLS_PORT = 990;

  /** A client whose data connections can be read as streams, listings included. */
  interface Streaming {
    /** Null if the server refuses the command. */
    @Nullable Socket openData(String command, @Nullable String argument) throws IOException;

    FTPClient client();
  }

  private FtpLogin() {}

  static Streaming connect(RemoteUrl url, RemoteSettings settings, CamelContext camel)
      throws IOException {
    boolean tls = url.scheme().equals("ftps");
    Streaming streaming = tls ? new Secure(url, trust(settings.caFile())) : new Plain();
    FTPClient client = streaming.client();
    client.setControlEncoding(ISO_8859_1.name());
    client.setConnectTimeout(settings.timeoutMillis());
    client.setDataTimeout(settings.timeout());

    FtpConfiguration login = new FtpConfiguration();
    login.setProtocol(url.scheme());
    login.setHost(url.server().hostName());
    login.setPort(url.port());
    login.setUsername(url.user().isEmpty() ? null : RemoteSession.toWire(url.user()));
    login.setPassword(RemoteSession.toWire(url.passwordOr(settings)));
    login.setPassiveMode(true);
    login.setBinary(true);
    FtpEndpoint<FTPFile> endpoint = new FtpEndpoint<>();
    endpoint.setCamelContext(camel);
    endpoint.setConfiguration(login);
    endpoint.setSoTimeout(settings.timeoutMillis());
    endpoint.setMaximumReconnectAttempts(0);
    FtpOperations operations = new FtpOperations(client, null);
    operations.setEndpoint(endpoint);
    try {
      operations.connect(login, null);
      client.sendCommand("OPTS", "UTF8 ON");
      if (tls
          && !(FTPReply.isPositiveCompletion(client.sendCommand("PBSZ", "0"))
              && FTPReply.isPositiveCompletion(client.sendCommand("PROT", "P")))) {
        throw new IOException("the server will not encrypt the files themselves");
      }
      return streaming;
    } catch (GenericFileOperationFailedException | IOException e) {
      client.disconnect();
      throw explain(e);
    }
  }

  private static FolderAwayException explain(Exception failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateException) {
        return FolderAwayException.wrongSetup(
            "its certificate is not trusted for this host name; check the URL and UPLOAD_DROP_REMOTE_CA_FILE");
      }
    }
    return failure instanceof GenericFileOperationFailedException refusal
            && refusal.getCode() == FTPReply.NOT_LOGGED_IN
        ? FolderAwayException.wrongSetup(
            "the login was refused; check the user and UPLOAD_DROP_REMOTE_PASSWORD, and whether the server wants ftps://")
        : RemoteSession.away(failure);
  }

  /**
   * Creates a separate context for each login, so that its data connections resume its TLS session.
   */
  private static SSLContext trust(String caFile) throws FolderAwayException {
    try {
      return Trust.only(caFile);
    } catch (GeneralSecurityException | IOException e) {
      throw FolderAwayException.wrongSetup(
          "UPLOAD_DROP_REMOTE_CA_FILE must hold certificates in PEM form");
    }
  }

  private static final class Plain extends FTPClient implements Streaming {
    @Override
    public @Nullable Socket openData(String command, @Nullable String argument) throws IOException {
      return _openDataConnection_(command, argument);
    }

    @Override
    public FTPClient client() {
      return this;
    }
  }

  private static final class Secure extends FTPSClient implements Streaming {
    private final RemoteUrl url;
    private final SSLContext context;

    Secure(RemoteUrl url, SSLContext context) {
      super(url.port() == IMPLICIT_TLS_PORT, context);
      this.url = url;
      this.context = context;
      setEndpointCheckingEnabled(true);
      // Many servers require a data connection to resume the control connection's TLS session. Java
      // finds sessions by host and port, so every socket reports the control port.
      setSocketFactory(
          new DefaultSocketFactory() {
            @Override
            public Socket createSocket() {
              return new Socket() {
                @Override
                public int getPort() {
                  return url.port();
                }
              };
            }
          });
    }

    @Override
    public @Nullable Socket openData(String command, @Nullable String argument) throws IOException {
      Socket plain = _openDataConnection_(command, argument);
      if (plain == null) {
        return null;
      }
      SSLSocket secure =
          (SSLSocket)
              context
                  .getSocketFactory()
                  .createSocket(plain, url.server().hostName(), url.port(), true);
      SSLParameters parameters = secure.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      secure.setSSLParameters(parameters);
      return secure;
    }

    @Override
    public FTPClient client() {
      return this;
    }
  }
}
