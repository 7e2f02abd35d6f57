package org.hashdrop.store;

import java.net.URI;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.hashdrop.net.Outbound;
import org.hashdrop.store.client.DirectRequests;
import org.hashdrop.store.client.KnownPayloadScheme;
import org.hashdrop.store.client.StoreCredentials;
import org.hashdrop.store.client.StoreHttpClient;
import org.hashdrop.store.client.StoreRetries;
import org.hashdrop.store.embedded.EmbeddedStore;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.regions.providers.DefaultAwsRegionProviderChain;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.sts.StsClient;

/** The S3 client for the configured bucket, or for an embedded store that it starts and owns. */
final class Connection implements AutoCloseable {
  private static final long SLOWEST_COPY_RATE = 4 * Sizes.MIB;

  private final @Nullable EmbeddedStore embedded;
  private final StoreHttpClient http;
  private final ObjectCalls objects;
  private final DirectRequests direct;
  private final S3Client client;
  private final Duration timeout;
  private final String bucket;
  private final String description;
  private final WriteOptions writeOptions;
  private final WriteChecks writeChecks;

  Connection(StoreSettings settings, Outbound outbound, Supplier<EmbeddedStore> embeddedStore) {
    embedded = settings.isEmbedded() ? embeddedStore.get() : null;
    timeout = settings.timeout();
    writeOptions = WriteOptions.of(settings);
    writeChecks = new WriteChecks(settings);
    http =
        new StoreHttpClient(
            timeout,
            outbound.pool(),
            embedded == null ? outbound.client() : Outbound.directClient());
    direct =
        new DirectRequests(http, () -> client().serviceClientConfiguration().credentialsProvider());
    // S3Proxy would hold a signed payload in memory, outside the memory budget.
    S3ClientBuilder builder = newBuilder().putAuthScheme(new KnownPayloadScheme(embedded != null));
    if (embedded == null) {
      bucket = settings.name();
      description =
          "bucket "
              + bucket
              + (settings.endpoint().isEmpty() ? " on AWS" : " at " + settings.endpoint());
      aim(builder, settings);
    } else {
      bucket = EmbeddedStore.BUCKET;
      description = "embedded, in " + embedded.location();
      builder
          .region(Region.US_EAST_1)
          .endpointOverride(embedded.endpoint())
          .forcePathStyle(true)
          .credentialsProvider(StoreCredentials.fixed(embedded.accessKey(), embedded.secretKey()));
    }
    client = builder.build();
    objects = new QuickCalls(direct, new SdkCalls(client, bucket, brief()));
  }

  private S3ClientBuilder newBuilder() {
    return S3Client.builder()
        .httpClient(http)
        // Ceph and others refuse the SDK's trailing checksums; WriteChecks adds a plain header.
        .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
        .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
        // S3 parts are complete before they are sent, so neither chunked encoding nor a
        // 100-continue round trip helps.
        .serviceConfiguration(s3 -> s3.chunkedEncodingEnabled(false).expectContinueEnabled(false))
        .overrideConfiguration(
            calls -> calls.retryStrategy(retries()).addExecutionInterceptor(direct));
  }

  /** The embedded store never throttles, so its 503 does not get the long retry period. */
  private StoreRetries retries() {
    return new StoreRetries(embedded == null ? timeout.multipliedBy(2) : Duration.ZERO);
  }

  private void aim(S3ClientBuilder builder, StoreSettings settings) {
    Region region = region(settings);
    builder.region(region).forcePathStyle(settings.usesPathStyle());
    if (!settings.endpoint().isEmpty()) {
      builder.endpointOverride(URI.create(settings.endpoint()));
    }
    builder.credentialsProvider(
        settings.accessKey().isEmpty()
            ? StoreCredentials.found(
                () ->
                    StsClient.builder()
                        .httpClient(http)
                        .region(region)
                        .overrideConfiguration(calls -> calls.retryStrategy(retries())))
            : StoreCredentials.fixed(settings.accessKey(), settings.secretKey()));
  }

  private Region region(StoreSettings settings) {
    if (!settings.region().isEmpty()) {
      return Region.of(settings.region());
    }
    if (!settings.endpoint().isEmpty()) {
      // The SDK's region chain would end by asking EC2's metadata service, which is absent here.
      String fromEnvironment = System.getenv().getOrDefault("AWS_REGION", "");
      return fromEnvironment.isBlank() ? Region.US_EAST_1 : Region.of(fromEnvironment);
    }
    try {
      return DefaultAwsRegionProviderChain.builder().build().getRegion();
    } catch (SdkClientException e) {
      http.close();
      throw new SetupException(
          "No AWS region was found for the bucket; set UPLOAD_BUCKET_REGION.", e);
    }
  }

  /**
   * A short timeout for a request's first calls, so that an unresponsive store soon gives a 503.
   */
  AwsRequestOverrideConfiguration brief() {
    return AwsRequestOverrideConfiguration.builder()
        .apiCallTimeout(timeout.multipliedBy(5).dividedBy(2))
        .build();
  }

  /**
   * Runs a call in which the store itself copies or joins {@code bytes} bytes. The store may send
   * nothing for a long time, so the read timeout grows with the size. Each byte received restarts
   * it.
   */
  <T> T moving(long bytes, Function<S3Client, T> call) {
    return http.allowingSilence(
        timeout.plusSeconds(bytes / SLOWEST_COPY_RATE), () -> call.apply(client));
  }

  /** Probes with a listing, because the response to a HEAD has no body that says what is wrong. */
  void probe(Duration patience) {
    client.listObjectsV2(
        list ->
            list.bucket(bucket)
                .prefix("tmp/probe/")
                .maxKeys(1)
                .overrideConfiguration(call -> call.apiCallTimeout(patience)));
  }

  S3Client client() {
    return client;
  }

  long successes() {
    return http.successes();
  }

  DirectRequests direct() {
    return direct;
  }

  ObjectCalls objects() {
    return objects;
  }

  String bucket() {
    return bucket;
  }

  String description() {
    return description;
  }

  WriteChecks writeChecks() {
    return writeChecks;
  }

  WriteOptions writeOptions() {
    return writeOptions;
  }

  @Override
  public void close() {
    client.close();
    http.close();
    if (embedded != null) {
      embedded.close();
    }
  }
}
