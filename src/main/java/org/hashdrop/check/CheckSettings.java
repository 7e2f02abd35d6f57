package org.hashdrop.check;

import java.time.Duration;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The checks that a file must pass before it is committed.
 *
 * @param types Whether to detect each file's real type from its first bytes, and compare it with
 *     the declared type or the extension.
 * @param clamd Address of the ClamAV daemon (clamd), as host:port or the path of its socket.
 *     Setting it turns on virus scanning.
 * @param clamdMaxSize Largest file that is scanned for viruses. Do not set it higher than clamd's
 *     StreamMaxLength or MaxFileSize.
 * @param clamdPassOversize Whether a file that exceeds UPLOAD_CHECK_CLAMD_MAX_SIZE or clamd's own
 *     limits is stored without a virus scan. If false, the file is rejected.
 * @param clamdScans Maximum number of concurrent virus scans on each node.
 * @param clamdTimeout How long a file may wait for its virus scan to start, and then how long clamd
 *     may take to read more data or to respond.
 * @param uri Your own Camel route that checks each file and may reject it, as a direct: URI such as
 *     direct:check-csv.
 * @param uriCalls Maximum number of files that the route in UPLOAD_CHECK_URI checks concurrently,
 *     per inbox and per node.
 * @param uriTimeout How long a file may wait to enter the route in UPLOAD_CHECK_URI, and then how
 *     long the route may take to read more data or to finish.
 */
@Internal
@ConfigurationProperties("upload.check")
public record CheckSettings(
    @DefaultValue("false") boolean types,
    @DefaultValue("") String clamd,
    @DefaultValue("25MB") DataSize clamdMaxSize,
    @DefaultValue("false") boolean clamdPassOversize,
    @DefaultValue("4") int clamdScans,
    @DefaultValue("150s") Duration clamdTimeout,
    @DefaultValue("") String uri,
    @DefaultValue("32") int uriCalls,
    @DefaultValue("150s") Duration uriTimeout) {
  public CheckSettings {
    SetupException.require(
        clamdMaxSize.toBytes() > 0 && clamdMaxSize.toBytes() <= 2000L * Sizes.MIB,
        "UPLOAD_CHECK_CLAMD_MAX_SIZE must be from 1 byte to 2000MB, since clamd reports a larger file as clean without scanning it.");
    SetupException.require(clamdScans >= 1, "UPLOAD_CHECK_CLAMD_SCANS must be 1 or more.");
    SetupException.require(
        clamdTimeout.toMillis() >= 500, "UPLOAD_CHECK_CLAMD_TIMEOUT must be 500ms or more.");
    SetupException.require(
        uri.isEmpty() || uri.matches("direct:[^?]+"),
        "UPLOAD_CHECK_URI must be a direct: endpoint with no options, such as direct:check-csv.");
    SetupException.require(uriCalls >= 1, "UPLOAD_CHECK_URI_CALLS must be 1 or more.");
    SetupException.require(
        uriTimeout.toMillis() >= 500, "UPLOAD_CHECK_URI_TIMEOUT must be 500ms or more.");
    if (!clamd.isEmpty()) {
      ClamdConnection.address(clamd);
    }
  }

  boolean isAnySet() {
    return types || !clamd.isEmpty() || !uri.isEmpty();
  }
}
