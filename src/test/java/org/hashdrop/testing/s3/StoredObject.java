package org.hashdrop.testing.s3;

import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * What the store knows about an object.
 *
 * @param sse the encryption the write asked for, or null
 * @param kmsKey the KMS key the write named, or null
 * @param partSizes empty unless a multipart upload made the object
 */
public record StoredObject(
    long size,
    String contentType,
    String storageClass,
    String sse,
    String kmsKey,
    Map<String, String> metadata,
    List<Long> partSizes,
    Instant modified) {}
