package org.hashdrop.store;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.SetupException;
import org.hashdrop.net.Diagnosis;
import org.hashdrop.store.client.StoreFailures;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.awscore.exception.AwsErrorDetails;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkException;

/** Finds out whether the bucket's settings are right, and says what to fix if not. */
final class StoreSetup {
  private static final Logger log = LoggerFactory.getLogger(StoreSetup.class);
  private static final Pattern EXPECTED_REGION =
      Pattern.compile("expect(?:ing|ed) ['\"]?([\\w-]+)");

  private final Connection connection;
  private final StoreSettings settings;
  private final Bucket bucket;
  private final ListingOrder order;
  private final ChecksumTrial checksums;

  StoreSetup(
      Connection connection,
      StoreSettings settings,
      Bucket bucket,
      ListingOrder order,
      ChecksumTrial checksums) {
    this.connection = connection;
    this.settings = settings;
    this.bucket = bucket;
    this.order = order;
    this.checksums = checksums;
  }

  /** Refuses to start if the setup is wrong. An outage only logs a warning, since it may end. */
  void requireAtStart() {
    Optional<Diagnosis> outage = outage();
    if (outage.isPresent()) {
      log.warn(
          "The store ({}) is not responding, so requests get 503 until it does [{}]",
          connection.description(),
          outage.get());
      checksums.runAtStart(false);
      return;
    }
    // The embedded store sorts its listings, and AWS's unsorted buckets are recognized by name.
    if (!settings.endpoint().isEmpty()) {
      order.require();
    }
    if (!settings.isEmbedded()
        && (!settings.storageClass().isEmpty()
            || settings.encryption() != StoreSettings.Encryption.NONE)) {
      requireWriteOptions();
    }
    checksums.runAtStart(true);
  }

  /**
   * Empty if the bucket can be listed. Throws a {@link SetupException} if waiting would not help.
   */
  Optional<Diagnosis> outage() {
    try {
      connection.probe(settings.timeout().multipliedBy(3).dividedBy(2));
      return Optional.empty();
    } catch (SdkException failure) {
      Diagnosis diagnosis = StoreFailures.diagnose(failure);
      if (diagnosis.kind().isRetried()) {
        return Optional.of(diagnosis);
      }
      throw new SetupException(
          failure instanceof AwsServiceException refusal
              ? explain(refusal, diagnosis)
              : "The " + connection.description() + " cannot be used: " + diagnosis.cause() + ".",
          failure);
    }
  }

  private String explain(AwsServiceException refusal, Diagnosis diagnosis) {
    String store = connection.description();
    Optional<String> region =
        regionIn(refusal)
            .filter(
                named ->
                    !named.equals(connection.client().serviceClientConfiguration().region().id()));
    if (region.isPresent()) {
      return "The %s is in the region %s; set UPLOAD_BUCKET_REGION=%2$s."
          .formatted(store, region.get());
    }
    String code = StoreFailures.code(refusal);
    // A host may legitimately be named after the bucket, so credential errors take precedence.
    if (!code.matches("InvalidAccessKeyId|SignatureDoesNotMatch|AccessDenied")
        && settings
            .endpoint()
            .matches("(?i).*(//%s\\..*|/%1$s/?)".formatted(Pattern.quote(settings.name())))) {
      return "UPLOAD_BUCKET_ENDPOINT has the bucket's name in it; leave that out, as in https://s3.example.com.";
    }
    return switch (code) {
      case "NoSuchBucket" -> "There is no " + store + "; create it or correct UPLOAD_BUCKET_NAME.";
      case "InvalidAccessKeyId" ->
          "The store does not know the access key for "
              + store
              + "; correct UPLOAD_BUCKET_ACCESS_KEY.";
      case "SignatureDoesNotMatch" ->
          "The store rejects the secret key for " + store + "; correct UPLOAD_BUCKET_SECRET_KEY.";
      case "AccessDenied" ->
          "The credentials have no permission to list "
              + store
              + "; check UPLOAD_BUCKET_ACCESS_KEY, UPLOAD_BUCKET_SECRET_KEY and the bucket's policy.";
      case "PermanentRedirect",
          "AuthorizationHeaderMalformed",
          "IllegalLocationConstraintException" ->
          "The " + store + " is in another region; correct UPLOAD_BUCKET_REGION.";
      case "SecondLevelDomainForbidden", "PathStyleDomainForbidden", "VirtualHostDomainRequired" ->
          "The store wants the bucket in its host name; set UPLOAD_BUCKET_PATH_STYLE=false.";
      default ->
          "Listing %s was refused (%s); check the UPLOAD_BUCKET settings."
              .formatted(store, diagnosis.cause());
    };
  }

  private static Optional<String> regionIn(AwsServiceException refusal) {
    AwsErrorDetails details = refusal.awsErrorDetails();
    Matcher expected = EXPECTED_REGION.matcher(String.valueOf(details.errorMessage()));
    return details
        .sdkHttpResponse()
        .firstMatchingHeader("x-amz-bucket-region")
        .filter(region -> region.matches("[\\w-]+") && refusal.statusCode() != 403)
        .or(
            () ->
                expected.find() && details.errorMessage().contains("region")
                    ? Optional.of(expected.group(1))
                    : Optional.empty());
  }

  /** Tests the storage class and encryption now, so that the first upload does not fail on them. */
  private void requireWriteOptions() {
    String key = Workspace.forStaging().dataKey();
    try {
      bucket.touch(key);
      bucket.delete(key);
    } catch (ProblemException e) {
      // Ignore a 403, because read-only credentials are enough for downloads.
      if (e.problem() == Problem.STORE_REFUSED
          && e.getCause() instanceof AwsServiceException refusal
          && refusal.statusCode() != 403) {
        throw new SetupException(
            "The store refuses a write with these options (%s); correct UPLOAD_BUCKET_STORAGE_CLASS or UPLOAD_BUCKET_ENCRYPTION."
                .formatted(StoreFailures.diagnose(refusal).cause()),
            e);
      }
    }
  }
}
