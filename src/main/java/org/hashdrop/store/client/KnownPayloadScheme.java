package org.hashdrop.store.client;

import java.net.URI;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.concurrent.CompletableFuture;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sha256;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.core.util.VersionInfo;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.internal.signer.CredentialScope;
import software.amazon.awssdk.http.auth.aws.internal.signer.V4Properties;
import software.amazon.awssdk.http.auth.aws.internal.signer.V4RequestSigner;
import software.amazon.awssdk.http.auth.aws.internal.signer.util.CredentialUtils;
import software.amazon.awssdk.http.auth.aws.scheme.AwsV4AuthScheme;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.AsyncSignRequest;
import software.amazon.awssdk.http.auth.spi.signer.AsyncSignedRequest;
import software.amazon.awssdk.http.auth.spi.signer.SignRequest;
import software.amazon.awssdk.http.auth.spi.signer.SignedRequest;
import software.amazon.awssdk.identity.spi.AwsCredentialsIdentity;
import software.amazon.awssdk.identity.spi.AwsSessionCredentialsIdentity;
import software.amazon.awssdk.identity.spi.IdentityProvider;
import software.amazon.awssdk.identity.spi.IdentityProviders;

/**
 * AWS's signature, with the payload's hash taken from the request where it has one. The SDK's own
 * signer would read the payload for it, and so fetch every paged-out piece twice.
 *
 * <p>This needs classes that are internal to the SDK, whose version a host application chooses. So
 * one request is first signed both ways, and unless the two agree, the SDK's signer does it all.
 */
@Internal
public final class KnownPayloadScheme implements AwsV4AuthScheme, AwsV4HttpSigner {
  public static final String HASH_HEADER = "x-amz-content-sha256";
  private static final String UNSIGNED = "UNSIGNED-PAYLOAD";

  private final AwsV4AuthScheme standard = AwsV4AuthScheme.create();
  private final boolean neverSignsPayloads;
  private final @Nullable HashSigner withKnownHash;

  /** Signs a request that already has its payload's hash in {@link #HASH_HEADER}. */
  interface HashSigner {
    SdkHttpRequest sign(
        SignRequest<? extends AwsCredentialsIdentity> request, SdkHttpRequest.Builder http);
  }

  public KnownPayloadScheme(boolean neverSignsPayloads) {
    this(neverSignsPayloads, KnownPayloadScheme::signWithSdkInternals);
  }

  KnownPayloadScheme(boolean neverSignsPayloads, HashSigner candidate) {
    this.neverSignsPayloads = neverSignsPayloads;
    this.withKnownHash = agreesWithSdk(candidate) ? candidate : null;
  }

  private boolean agreesWithSdk(HashSigner candidate) {
    SdkHttpRequest put =
        SdkHttpRequest.builder()
            .method(SdkHttpMethod.PUT)
            .uri(URI.create("http://store.invalid/bucket//a%20b?partNumber=1"))
            .build();
    var keys = AwsSessionCredentialsIdentity.create("key", "secret", "token");
    var trial = forS3(put, keys, "us-east-1", Clock.fixed(Instant.EPOCH, ZoneOffset.UTC)).build();
    String fault = "the signatures differ";
    try {
      SdkHttpRequest.Builder http =
          trial.request().toBuilder().putHeader(HASH_HEADER, Sha256.ofText("").hex());
      if (candidate
          .sign(trial, http)
          .headers()
          .equals(standard.signer().sign(trial).request().headers())) {
        return true;
      }
    } catch (RuntimeException | LinkageError e) {
      fault = e.toString();
    }
    LoggerFactory.getLogger(KnownPayloadScheme.class)
        .warn(
            "Requests cannot be signed with a known hash on AWS SDK {} ({}). On plain HTTP each upload is now read twice, and the embedded store needs more memory. Use the SDK version that Hashdrop was built with.",
            VersionInfo.SDK_VERSION,
            fault);
    return false;
  }

  /** With the properties that the SDK's S3 client gives its signer. */
  static SignRequest.Builder<AwsCredentialsIdentity> forS3(
      SdkHttpRequest request, AwsCredentialsIdentity keys, String region, Clock clock) {
    return SignRequest.builder(keys)
        .request(request)
        .putProperty(SERVICE_SIGNING_NAME, "s3")
        .putProperty(REGION_NAME, region)
        .putProperty(SIGNING_CLOCK, clock)
        .putProperty(DOUBLE_URL_ENCODE, false)
        .putProperty(NORMALIZE_PATH, false);
  }

  @Override
  public String schemeId() {
    return standard.schemeId();
  }

  @Override
  public IdentityProvider<AwsCredentialsIdentity> identityProvider(IdentityProviders providers) {
    return standard.identityProvider(providers);
  }

  @Override
  public AwsV4HttpSigner signer() {
    return this;
  }

  @Override
  public SignedRequest sign(SignRequest<? extends AwsCredentialsIdentity> request) {
    SdkHttpRequest.Builder http = request.request().toBuilder();
    if (neverSignsPayloads) {
      http.putHeader(HASH_HEADER, UNSIGNED);
    }
    if (withKnownHash == null || http.firstMatchingHeader(HASH_HEADER).isEmpty()) {
      return standard.signer().sign(request);
    }
    return SignedRequest.builder()
        .request(withKnownHash.sign(request, http))
        .payload(request.payload().orElse(null))
        .build();
  }

  private static SdkHttpRequest signWithSdkInternals(
      SignRequest<? extends AwsCredentialsIdentity> request, SdkHttpRequest.Builder http) {
    Clock clock = request.requireProperty(SIGNING_CLOCK, Clock.systemUTC());
    V4Properties properties =
        V4Properties.builder()
            .credentials(CredentialUtils.sanitizeCredentials(request.identity()))
            .credentialScope(
                new CredentialScope(
                    request.requireProperty(REGION_NAME),
                    request.requireProperty(SERVICE_SIGNING_NAME),
                    clock.instant()))
            .signingClock(clock)
            .doubleUrlEncode(false)
            .normalizePath(false)
            .build();
    return V4RequestSigner.header(properties).sign(http).getSignedRequest().build();
  }

  @Override
  public CompletableFuture<AsyncSignedRequest> signAsync(
      AsyncSignRequest<? extends AwsCredentialsIdentity> request) {
    return standard.signer().signAsync(request);
  }
}
