package org.hashdrop.http.server;

import java.time.Duration;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Limits on HTTP clients.
 *
 * @param idleTimeout How long a client may send or take nothing before it is cut off.
 * @param minRate Bytes a second below which a client loses its place, but only while others wait.
 * @param maxTransfers Most uploads and downloads at once. Unset, as many as the heap holds, from 16
 *     to 4,000.
 * @param maxFormParts Most fields and files in one form.
 * @param bandwidth Cap in bytes a second on all uploads together, and likewise on downloads.
 * @param shutdownGrace How long running transfers get to finish after SIGTERM.
 */
@ConfigurationProperties("upload.http")
public record HttpSettings(
    @DefaultValue("60s") Duration idleTimeout,
    @DefaultValue("32KB") DataSize minRate,
    @Nullable Integer maxTransfers,
    @DefaultValue("2000") int maxFormParts,
    @Nullable DataSize bandwidth,
    @DefaultValue("25s") Duration shutdownGrace) {

  public HttpSettings {
    SetupException.require(
        idleTimeout.toMillis() >= 500,
        "UPLOAD_HTTP_IDLE_TIMEOUT must be 500ms or more, with its unit, such as 60s.");
    SetupException.require(
        maxTransfers == null || maxTransfers >= 1, "UPLOAD_HTTP_MAX_TRANSFERS must be 1 or more.");
    SetupException.require(maxFormParts >= 1, "UPLOAD_HTTP_MAX_FORM_PARTS must be 1 or more.");
    SetupException.require(
        bandwidth == null || bandwidth.toBytes() >= Sizes.KIB,
        "UPLOAD_HTTP_BANDWIDTH must be 1KB or more; unset it for no cap.");
  }
}
