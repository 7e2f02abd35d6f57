package org.hashdrop.settings;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Settings directly under {@code upload}.
 *
 * @param dataDir Directory that contains the embedded store and the default drop folder.
 * @param maxSize Maximum size of a file, such as 10MB. If unset, only the store's own limit
 *     applies.
 * @param memory Memory budget that all transfer buffers of a node share. If unset, it is a third of
 *     the Java heap, up to 1GB.
 * @param memoryWait How long the queue for memory or for a transfer slot may make no progress
 *     before new requests get 503.
 * @param allowedTypes Media types to accept, such as image/*,application/pdf. If unset, all types
 *     are accepted. This tests the declared type or the extension; UPLOAD_CHECK_TYPES also tests
 *     the content.
 * @param routesDir Folder of your own Camel routes, as YAML files. They are loaded at startup.
 */
@ConfigurationProperties("upload")
public record UploadSettings(
    @DefaultValue("./data") String dataDir,
    @Nullable DataSize maxSize,
    @Nullable DataSize memory,
    @DefaultValue("5s") Duration memoryWait,
    @DefaultValue List<String> allowedTypes,
    @Nullable String routesDir) {

  public UploadSettings {
    SetupException.require(
        !dataDir.isBlank(), "UPLOAD_DATA_DIR is empty; name a folder or unset it.");
    SetupException.require(
        maxSize == null || maxSize.toBytes() > 0,
        "UPLOAD_MAX_SIZE must be more than 0; unset it for no limit.");
    SetupException.require(!memoryWait.isNegative(), "UPLOAD_MEMORY_WAIT cannot be negative.");
  }

  public Path dataPath() {
    return Path.of(dataDir).toAbsolutePath().normalize();
  }
}
