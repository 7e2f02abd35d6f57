package org.hashdrop.settings;

import java.time.Duration;
import java.util.List;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The SFTP server that partners upload to.
 *
 * @param port Turns the SFTP server on, at this port of HOST.
 * @param hostKey The server's private key file. Unset, one is made once in the data directory.
 * @param maxConnections Most SFTP connections at once. Unset, as many as the heap holds, from 16 to
 *     2,000.
 * @param idleTimeout How long a connection or an open file may go without a request.
 * @param tempSuffixes Further endings, such as .tmp, of files that are stored only once they are
 *     renamed.
 */
@Internal
@ConfigurationProperties("upload.sftp")
public record SftpSettings(
    @Nullable Integer port,
    @DefaultValue("") String hostKey,
    @Nullable Integer maxConnections,
    @DefaultValue("10m") Duration idleTimeout,
    @DefaultValue List<String> tempSuffixes) {

  public SftpSettings {
    SetupException.require(
        port == null || (port >= 0 && port <= 65535),
        "UPLOAD_SFTP_PORT must be a port number, such as 2222.");
    SetupException.require(
        maxConnections == null || maxConnections >= 1,
        "UPLOAD_SFTP_MAX_CONNECTIONS must be 1 or more.");
    SetupException.require(
        idleTimeout.toSeconds() >= 1,
        "UPLOAD_SFTP_IDLE_TIMEOUT must be 1s or more, with its unit, such as 10m.");
    tempSuffixes = tempSuffixes.stream().map(String::strip).filter(end -> !end.isEmpty()).toList();
    SetupException.require(
        tempSuffixes.stream().noneMatch(end -> end.contains("*") || end.contains("/")),
        "UPLOAD_SFTP_TEMP_SUFFIXES takes endings such as .tmp, without * or /.");
  }

  public boolean isOn() {
    return port != null;
  }

  /** How much of the heap that is left for connections goes to SFTP. HTTP has the rest. */
  public long shareOf(long spareHeap) {
    return isOn() ? spareHeap / 2 : 0;
  }

  /** Leaves out the host key's setting, which may have been given the key itself. */
  @Override
  public String toString() {
    return "SftpSettings";
  }
}
