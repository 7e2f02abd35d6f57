package org.hashdrop.http.body;

import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Compression between clients and the service.
 *
 * @param compression Whether gzip and zstd are undone on raw uploads, and text is compressed for
 *     downloads.
 * @param maxExpansion Most times its own size that a compressed body may expand to, once it is past
 *     64MB.
 */
@Internal
@ConfigurationProperties("upload.http")
public record CompressionSettings(
    @DefaultValue("false") boolean compression, @DefaultValue("250") int maxExpansion) {
  public CompressionSettings {
    SetupException.require(maxExpansion >= 1, "UPLOAD_HTTP_MAX_EXPANSION must be 1 or more.");
  }
}
