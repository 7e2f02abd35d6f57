package org.hashdrop.store;

import static java.util.Objects.requireNonNullElse;

import java.net.URI;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.ConstructorBinding;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The bucket, and how to write to it.
 *
 * @param name Name of the S3 bucket. If unset, the embedded store is used.
 * @param region Region of the bucket. If unset, the AWS SDK's default region chain is used, or
 *     us-east-1 if an endpoint is set.
 * @param endpoint URL of an S3-compatible store other than AWS. Do not include the bucket's name.
 * @param accessKey Access key ID for the bucket. If unset, the AWS SDK's default credential chain
 *     is used.
 * @param secretKey Secret access key for the bucket.
 * @param provider Preset for the store's limits: aws, r2, scaleway, google, backblaze, minio, ceph
 *     or swift.
 * @param partSize Usual size of an S3 part in a multipart upload, from 5MB to 5GB. A file smaller
 *     than this is stored with a single PUT.
 * @param parallelParts Maximum number of S3 parts that one upload sends concurrently.
 * @param maxParts Maximum number of S3 parts that the store accepts for one object. If unset, it
 *     comes from the preset in UPLOAD_BUCKET_PROVIDER.
 * @param maxCopySize Largest object that the store can copy in one request. If unset, it comes from
 *     the preset in UPLOAD_BUCKET_PROVIDER.
 * @param equalParts Whether the store requires all S3 parts except the last to have the same size.
 *     If unset, it comes from the preset in UPLOAD_BUCKET_PROVIDER.
 * @param partCheck Checksum that is sent with each write to the store: crc32c, sha256 or md5. If
 *     unset, Hashdrop uses the fastest one that the store verifies.
 * @param storageClass S3 storage class of every object that Hashdrop writes, such as STANDARD_IA.
 *     Swap objects use the default class.
 * @param encryption Server-side encryption of every object that Hashdrop writes: none, sse-s3 or
 *     sse-kms.
 * @param kmsKeyId KMS key for sse-kms encryption. If unset, the account's default key is used.
 * @param timeout How long the store may be unresponsive before a request to it is retried.
 * @param pathStyle Whether to use path-style URLs, which have the bucket's name in the path instead
 *     of the host name. If unset, it is true when an endpoint is set.
 */
@ConfigurationProperties("upload.bucket")
public record StoreSettings(
    @DefaultValue("") String name,
    @DefaultValue("") String region,
    @DefaultValue("") String endpoint,
    @DefaultValue("") String accessKey,
    @DefaultValue("") String secretKey,
    @DefaultValue("aws") Provider provider,
    @DefaultValue("5MB") DataSize partSize,
    @DefaultValue("12") int parallelParts,
    @Nullable Integer maxParts,
    @Nullable DataSize maxCopySize,
    @Nullable Boolean equalParts,
    @Nullable PartCheck partCheck,
    @DefaultValue("") String storageClass,
    @DefaultValue("none") Encryption encryption,
    @DefaultValue("") String kmsKeyId,
    @DefaultValue("10s") Duration timeout,
    @Nullable Boolean pathStyle) {
  private static final Set<String> CLASSES_OF_AWS =
      Set.of(
          "STANDARD",
          "REDUCED_REDUNDANCY",
          "STANDARD_IA",
          "ONEZONE_IA",
          "INTELLIGENT_TIERING",
          "GLACIER_IR",
          "GLACIER",
          "DEEP_ARCHIVE");

  /** Stores whose limits are known. */
  public enum Provider {
    AWS,
    R2,
    SCALEWAY,
    GOOGLE,
    BACKBLAZE,
    MINIO,
    CEPH,
    SWIFT
  }

  /** The checksum that goes with each write. */
  public enum PartCheck {
    MD5,
    CRC32C,
    /** Sent as the payload hash in the request's signature. */
    SHA256
  }

  /** The kind of server-side encryption, which decides who manages the key. */
  public enum Encryption {
    NONE,
    SSE_S3,
    SSE_KMS
  }

  public StoreSettings(
      String name,
      String region,
      String endpoint,
      String accessKey,
      String secretKey,
      Provider provider,
      DataSize partSize,
      int parallelParts,
      @Nullable Integer maxParts,
      @Nullable DataSize maxCopySize,
      @Nullable Boolean equalParts,
      @Nullable PartCheck partCheck,
      String storageClass,
      Encryption encryption,
      String kmsKeyId,
      Duration timeout) {
    this(
        name,
        region,
        endpoint,
        accessKey,
        secretKey,
        provider,
        partSize,
        parallelParts,
        maxParts,
        maxCopySize,
        equalParts,
        partCheck,
        storageClass,
        encryption,
        kmsKeyId,
        timeout,
        null);
  }

  @ConstructorBinding
  public StoreSettings {
    name = name.strip();
    region = region.strip();
    endpoint = endpoint.strip();
    accessKey = accessKey.strip();
    secretKey = secretKey.strip();
    storageClass = storageClass.strip().toUpperCase(Locale.ROOT);
    SetupException.require(
        !name.isEmpty() || (endpoint + accessKey + secretKey).isEmpty(),
        "UPLOAD_BUCKET_NAME is missing, though an endpoint or keys are set; set it, or unset them to use the embedded store.");
    SetupException.require(
        name.matches("[\\w.-]*"),
        "UPLOAD_BUCKET_NAME must be a bare bucket name, with no s3:// or path.");
    SetupException.require(
        !name.matches(".*--xa?-s3"),
        "UPLOAD_BUCKET_NAME is a directory bucket (S3 Express), which does not list its keys in order; use a general purpose bucket.");
    SetupException.require(
        region.matches(
            endpoint.isEmpty() && !name.isEmpty() ? "|aws-.+|[a-z]+(-[a-z]+)+-\\d+" : "[\\w-]*"),
        "UPLOAD_BUCKET_REGION must be a region's name, such as eu-west-1.");
    SetupException.require(
        endpoint.isEmpty()
            || endpoint.matches("https?://(\\[[0-9a-fA-F:]+]|[\\w.-]+)(:\\d{1,5})?(/[\\w./-]*)?"),
        "UPLOAD_BUCKET_ENDPOINT must be a URL that starts with http:// or https://.");
    SetupException.require(
        endpoint.isEmpty() || URI.create(endpoint).getHost() != null,
        "UPLOAD_BUCKET_ENDPOINT has a host name that Java cannot use, such as one with an underscore; give the host another name.");
    SetupException.require(
        accessKey.isEmpty() == secretKey.isEmpty(),
        "Set both UPLOAD_BUCKET_ACCESS_KEY and UPLOAD_BUCKET_SECRET_KEY, or neither.");
    SetupException.require(
        partSize.toBytes() >= PartPlan.LEAST_PART && partSize.toBytes() <= PartPlan.MOST_PART,
        "UPLOAD_BUCKET_PART_SIZE must be from 5MB to 5GB.");
    SetupException.require(parallelParts >= 1, "UPLOAD_BUCKET_PARALLEL_PARTS must be 1 or more.");
    SetupException.require(
        maxParts == null || (maxParts >= 1 && maxParts <= 10_000),
        "UPLOAD_BUCKET_MAX_PARTS must be from 1 to 10000.");
    SetupException.require(
        maxCopySize == null || maxCopySize.toBytes() >= PartPlan.LEAST_PART,
        "UPLOAD_BUCKET_MAX_COPY_SIZE must be 5MB or more.");
    String meantClass = storageClass.replaceAll("[- ]", "_");
    SetupException.require(
        meantClass.equals(storageClass) || !CLASSES_OF_AWS.contains(meantClass),
        "UPLOAD_BUCKET_STORAGE_CLASS is spelt with underscores; write " + meantClass + ".");
    SetupException.require(
        !Bucket.ARCHIVES.contains(storageClass),
        "UPLOAD_BUCKET_STORAGE_CLASS cannot be an archive class, whose objects cannot be copied or read.");
    SetupException.require(
        kmsKeyId.isEmpty() || encryption == Encryption.SSE_KMS,
        "UPLOAD_BUCKET_KMS_KEY_ID needs UPLOAD_BUCKET_ENCRYPTION=sse-kms.");
    SetupException.require(
        timeout.toMillis() >= 100,
        "UPLOAD_BUCKET_TIMEOUT must be 100ms or more, with its unit, such as 10s.");
  }

  @Internal
  public boolean isEmbedded() {
    return name.isEmpty();
  }

  boolean usesPathStyle() {
    return requireNonNullElse(pathStyle, !endpoint.isEmpty());
  }

  public boolean usesTls() {
    return !isEmbedded() && !endpoint.startsWith("http:");
  }

  int partLimit() {
    return requireNonNullElse(
        maxParts, provider == Provider.SCALEWAY || provider == Provider.SWIFT ? 1_000 : 10_000);
  }

  long copyLimit() {
    if (maxCopySize != null) {
      return maxCopySize.toBytes();
    }
    if (provider == Provider.BACKBLAZE && !isEmbedded()) {
      return 5_000_000_000L;
    }
    // Google cannot copy in S3 parts, and the embedded store copies with a hard link.
    return provider == Provider.GOOGLE || isEmbedded() ? Long.MAX_VALUE : 5 * Sizes.GIB;
  }

  boolean needsEqualParts() {
    return requireNonNullElse(equalParts, provider == Provider.R2);
  }

  @Override
  public String toString() {
    return "bucket " + name;
  }
}
