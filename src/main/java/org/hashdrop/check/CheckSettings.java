package org.hashdrop.check;

import java.time.Duration;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * What a file must pass before it is committed.
 *
 * @param types Whether a file's type is detected from its first bytes, and held against its label.
 * @param clamd The virus scanner, as host:port or the path of its socket.
 * @param clamdMaxSize Largest file that is scanned. Keep it within clamd's StreamMaxLength and
 *     MaxFileSize.
 * @param clamdPassOversize Whether a file past that size or clamd's own limits is stored unscanned,
 *     and not refused.
 * @param clamdScans Most scans at once from this node.
 * @param clamdTimeout How long a file waits for its turn, and then for clamd to take or answer it.
 * @param uri A direct: route of yours that may reject a file.
 * @param uriCalls Most files of one inbox that are in that route at once on this node.
 * @param uriTimeout How long a file waits for its turn, and then for the route to read more or
 *     finish.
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
        "UPLOAD_CHECK_CLAMD_MAX_SIZE must be from 1 byte to 2000MB, since clamd calls a larger file clean without scanning it.");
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
