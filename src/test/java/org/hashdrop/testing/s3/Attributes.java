package org.hashdrop.testing.s3;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What a write says about its object.
 *
 * @param headers the content headers and user metadata, which a copy can inherit
 */
record Attributes(Map<String, String> headers, String storageClass, String sse, String kmsKey) {
  static final String SSE = "x-amz-server-side-encryption";
  static final String KMS_KEY = SSE + "-aws-kms-key-id";
  static final String DEFAULT_TYPE = "binary/octet-stream";
  static final Set<String> CONTENT_HEADERS =
      Set.of("content-type", "content-disposition", "content-language", "cache-control", "expires");
  private static final String META = "x-amz-meta-";
  private static final Set<String> STORAGE_CLASSES =
      Set.of(
          "STANDARD",
          "REDUCED_REDUNDANCY",
          "STANDARD_IA",
          "ONEZONE_IA",
          "INTELLIGENT_TIERING",
          "GLACIER_IR",
          "GLACIER",
          "DEEP_ARCHIVE");

  static Attributes ofType(String contentType) {
    return new Attributes(Map.of("content-type", contentType), "STANDARD", null, null);
  }

  static Attributes of(Call call, Rules rules) {
    Map<String, String> headers = new HashMap<>(call.headers());
    headers.keySet().removeIf(name -> !name.startsWith(META) && !CONTENT_HEADERS.contains(name));
    headers.putIfAbsent("content-type", DEFAULT_TYPE);
    String storageClass = call.headers().getOrDefault("x-amz-storage-class", "STANDARD");
    String sse = call.header(SSE);
    var attributes = new Attributes(Map.copyOf(headers), storageClass, sse, call.header(KMS_KEY));

    Refusal.require(
        STORAGE_CLASSES.contains(storageClass),
        "InvalidStorageClass",
        "No storage class " + storageClass);
    boolean kms = "aws:kms".equals(sse) || "aws:kms:dsse".equals(sse);
    Refusal.require(
        sse == null || kms || sse.equals("AES256"), "InvalidArgument", "No encryption " + sse);
    Refusal.require(
        kms || attributes.kmsKey() == null, "InvalidArgument", "A KMS key needs aws:kms");
    String metadata =
        attributes.metadata().entrySet().stream()
            .map(entry -> entry.getKey() + entry.getValue())
            .collect(Collectors.joining());
    Refusal.require(
        metadata.chars().allMatch(c -> c >= ' ' && c <= '~'),
        "InvalidArgument",
        "Metadata must be ASCII");
    Refusal.requireAtMost(
        metadata.length(), rules.maxMetadataBytes, "MetadataTooLarge", "The size of the metadata");
    return attributes;
  }

  Map<String, String> metadata() {
    return headers.keySet().stream()
        .filter(name -> name.startsWith(META))
        .collect(Collectors.toMap(name -> name.substring(META.length()), headers::get));
  }

  Attributes withHeadersOf(Attributes source) {
    return new Attributes(source.headers(), storageClass, sse, kmsKey);
  }
}
