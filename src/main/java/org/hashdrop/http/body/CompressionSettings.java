package org.hashdrop.http.body;

import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Compression between clients and the service.
 *
 * @param compression Whether to decompress raw uploads that are sent with gzip or zstd, and to
 *     compress text for downloads.
 * @param maxExpansion Maximum ratio of the decompressed size of an upload to its compressed size.
 *     It applies once the decompressed size exceeds 64MB.
 */
@Internal
@ConfigurationProperties("upload.http")
public record CompressionSettings(
    @DefaultValue("false") boolean compression, @DefaultValue("250") int maxExpansion) {
  public CompressionSettings {
    SetupException.require(maxExpansion >= 1, "UPLOAD_HTTP_MAX_EXPANSION must be 1 or more.");
  }
}
