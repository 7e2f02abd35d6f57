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
 * @param idleTimeout How long a client may send or receive no data before it is disconnected.
 * @param minRate Minimum speed of a client, in bytes per second. A slower client can be
 *     disconnected, but only while other requests are waiting.
 * @param maxTransfers Number of transfer slots: the maximum number of concurrent uploads and
 *     downloads. If unset, it depends on the heap size, and is between 16 and 4,000.
 * @param maxFormParts Maximum number of form parts (fields and files) in one form.
 * @param bandwidth Bandwidth limit in bytes per second for all of a node's HTTP uploads together,
 *     and separately for all of its downloads. If unset, there is no limit.
 * @param shutdownGrace How long transfers in progress are given to finish after SIGTERM.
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
