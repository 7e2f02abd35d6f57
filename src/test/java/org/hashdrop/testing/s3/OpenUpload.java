package org.hashdrop.testing.s3;

import java.time.Instant;
import java.util.List;

/** A multipart upload that is neither completed nor aborted. */
public record OpenUpload(String key, String uploadId, Instant initiated, List<Long> partSizes) {}
