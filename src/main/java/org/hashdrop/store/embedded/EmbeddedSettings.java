package org.hashdrop.store.embedded;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;

/**
 * Where the embedded store keeps its data when that is not the data directory.
 *
 * @param sftpUrl Keeps the embedded store on an SFTP server, given as sftp://user@host:port/path.
 * @param sftpPassword Password for that server.
 * @param sftpHostKey Fingerprint of that server's host key, as SHA256:...
 */
@ConfigurationProperties("upload.embedded")
public record EmbeddedSettings(
    @Nullable String sftpUrl, @Nullable String sftpPassword, @Nullable String sftpHostKey) {}
