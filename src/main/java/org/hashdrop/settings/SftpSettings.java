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
 * @param port Port of the SFTP server, which listens on the address in HOST. If unset, the SFTP
 *     server is off.
 * @param hostKey File with the SFTP server's private host key. If unset, a key is generated once
 *     and kept in the data directory.
 * @param maxConnections Maximum number of concurrent SFTP connections. If unset, it depends on the
 *     heap size, and is between 16 and 2,000.
 * @param idleTimeout How long an SFTP connection or an open file may go without a request before it
 *     is closed.
 * @param tempSuffixes Additional suffixes of temporary file names, such as .tmp. An SFTP upload
 *     with such a name is stored only when the client renames it.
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
        "UPLOAD_SFTP_TEMP_SUFFIXES must list suffixes such as .tmp, without * or /.");
  }

  public boolean isOn() {
    return port != null;
  }

  /** SFTP's share of the heap that is left for connections. HTTP gets the remainder. */
  public long shareOf(long spareHeap) {
    return isOn() ? spareHeap / 2 : 0;
  }

  /** Omits the host key setting, since someone may have pasted the key itself into it. */
  @Override
  public String toString() {
    return "SftpSettings";
  }
}
