package org.hashdrop.sftp;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.SftpSettings;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Component;

/** Where the SFTP server listens. */
@Component
@Lazy
record ListenAddress(
    @Value("${server.address}") String host,
    @Value("${server.port}") String httpPort,
    SftpSettings settings) {
  int port() {
    return requireNonNull(settings.port());
  }

  String url(int boundPort) {
    return "sftp://%s:%d".formatted(host.contains(":") ? "[" + host + "]" : host, boundPort);
  }

  void requireOwnPort() {
    SetupException.require(
        port() == 0 || !httpPort.equals(Integer.toString(port())),
        "PORT and UPLOAD_SFTP_PORT are both %d; give the SFTP server a port of its own, such as 2222."
            .formatted(port()));
  }

  SetupException unusable(IOException cause) {
    return new SetupException(
        "The SFTP server cannot listen on port %d of %s (%s); set another UPLOAD_SFTP_PORT."
            .formatted(port(), host, Reasons.of(cause)));
  }
}
