package org.hashdrop.store;

import java.net.URI;
import java.time.Duration;
import java.util.function.Supplier;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sizes;
import org.hashdrop.store.StoreSettings.PartCheck;
import org.hashdrop.store.embedded.EmbeddedStore;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.retries.api.BackoffStrategy;
import software.amazon.awssdk.retries.api.RetryStrategy;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;

/** The S3 client for the configured bucket, or for an embedded store that it starts and owns. */
final class Connection implements AutoCloseable {
  private static final int ATTEMPTS = 4;
  private static final long SLOWEST_COPY_RATE = 4 * Sizes.MIB;

  private final @Nullable EmbeddedStore embedded;
  private final StoreHttpClient http;
  private final QuickCalls quick;
  private final S3Client client;
  private final Duration timeout;
  private final String bucket;
  private final String description;
  private final WriteOptions writeOptions;

  Connection(StoreSettings settings, Supplier<EmbeddedStore> embeddedStore) {
    embedded = settings.isEmbedded() ? embeddedStore.get() : null;
    timeout = settings.timeout();
    http = new StoreHttpClient(settings.timeout());
    // S3Proxy would hold a signed payload in memory, outside the budget.
    KnownPayloadScheme signer = new KnownPayloadScheme(embedded != null);
    quick =
        new QuickCalls(
            http, signer, () -> client().serviceClientConfiguration().credentialsProvider());
    S3ClientBuilder builder = newBuilder(http, quick).putAuthScheme(signer);
    if (embedded == null) {
      bucket = settings.name();
      description =
          "bucket "
              + bucket
              + (settings.endpoint().isEmpty() ? " on AWS" : " at " + settings.endpoint());
      writeOptions = WriteOptions.of(settings);
      aim(
          builder,
          settings.endpoint(),
          settings.region(),
          settings.accessKey(),
          settings.secretKey());
    } else {
      bucket = EmbeddedStore.BUCKET;
      description = "embedded, in " + embedded.location();
      writeOptions = new WriteOptions(false, PartCheck.CRC32C, false, null, null, null);
      aim(builder, embedded.endpoint().toString(), "", embedded.accessKey(), embedded.secretKey());
    }
    try {
      client = builder.build();
    } catch (SdkClientException e) {
      http.close();
      throw new SetupException(
          "No AWS region was found for the bucket; set UPLOAD_BUCKET_REGION.", e);
    }
  }

  private static S3ClientBuilder newBuilder(StoreHttpClient http, QuickCalls quick) {
    return S3Client.builder()
        .httpClient(http)
        // Ceph and others refuse the SDK's trailing checksums; WriteOptions adds a plain header.
        .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
        .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
        // Parts are whole before they are sent, so neither chunk framing nor a 100-continue round
        // trip helps.
        .serviceConfiguration(s3 -> s3.chunkedEncodingEnabled(false).expectContinueEnabled(false))
        .overrideConfiguration(
            calls -> calls.retryStrategy(retries()).addExecutionInterceptor(quick));
  }

  private static RetryStrategy retries() {
    BackoffStrategy pauses =
        BackoffStrategy.exponentialDelay(Duration.ofMillis(100), Duration.ofSeconds(2));
    return AwsRetryStrategy.standardRetryStrategy().toBuilder()
        .maxAttempts(ATTEMPTS)
        .retryOnException(StoreErrors::isWorthRetrying)
        .backoffStrategy(pauses)
        .throttlingBackoffStrategy(pauses)
        // After an outage the breaker would deny retries to parts that cannot be read again.
        .circuitBreakerEnabled(false)
        .build();
  }

  private static void aim(
      S3ClientBuilder builder, String endpoint, String region, String accessKey, String secretKey) {
    if (!region.isEmpty()) {
      builder.region(Region.of(region));
    } else if (!endpoint.isEmpty()) {
      // The SDK's chain would end by asking EC2's metadata service, which such a store lacks.
      String fromEnvironment = System.getenv().getOrDefault("AWS_REGION", "");
      builder.region(fromEnvironment.isBlank() ? Region.US_EAST_1 : Region.of(fromEnvironment));
    }
    if (!endpoint.isEmpty()) {
      builder.endpointOverride(URI.create(endpoint)).forcePathStyle(true);
    }
    if (!accessKey.isEmpty()) {
      builder.credentialsProvider(
          StaticCredentialsProvider.create(AwsBasicCredentials.create(accessKey, secretKey)));
    }
  }

  /** For the calls that open a request, so that a silent store is soon a 503. */
  AwsRequestOverrideConfiguration brief() {
    return AwsRequestOverrideConfiguration.builder()
        .apiCallTimeout(timeout.multipliedBy(5).dividedBy(2))
        .build();
  }

  /** For a call in which the store itself moves {@code bytes}, and may be silent while it does. */
  AwsRequestOverrideConfiguration patientFor(long bytes) {
    return AwsRequestOverrideConfiguration.builder()
        .apiCallAttemptTimeout(timeout.plusSeconds(bytes / SLOWEST_COPY_RATE))
        .build();
  }

  S3Client client() {
    return client;
  }

  long successes() {
    return http.successes();
  }

  QuickCalls quick() {
    return quick;
  }

  String bucket() {
    return bucket;
  }

  String description() {
    return description;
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
