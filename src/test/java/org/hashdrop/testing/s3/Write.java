package org.hashdrop.testing.s3;

/** How one PUT, copy or multipart upload asked to be stored. It outlives the object. */
public record Write(Op op, String key, String storageClass, String sse, String kmsKey) {}
