package org.hashdrop.store.client;

import java.time.Clock;
import java.util.concurrent.CompletableFuture;
import org.hashdrop.content.Internal;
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
import software.amazon.awssdk.identity.spi.IdentityProvider;
import software.amazon.awssdk.identity.spi.IdentityProviders;

/**
 * AWS's signature, with the payload's hash taken from the request where it has one. The SDK's own
 * signer would read the payload for it, and so fetch every paged-out piece twice.
 */
@Internal
public final class KnownPayloadScheme implements AwsV4AuthScheme, AwsV4HttpSigner {
  public static final String HASH_HEADER = "x-amz-content-sha256";
  private static final String UNSIGNED = "UNSIGNED-PAYLOAD";

  private final AwsV4AuthScheme standard = AwsV4AuthScheme.create();
  private final boolean neverSignsPayloads;

  public KnownPayloadScheme(boolean neverSignsPayloads) {
    this.neverSignsPayloads = neverSignsPayloads;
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
    if (http.firstMatchingHeader(HASH_HEADER).isEmpty()) {
      return standard.signer().sign(request);
    }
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
    return SignedRequest.builder()
        .request(V4RequestSigner.header(properties).sign(http).getSignedRequest().build())
        .payload(request.payload().orElse(null))
        .build();
  }

  @Override
  public CompletableFuture<AsyncSignedRequest> signAsync(
      AsyncSignRequest<? extends AwsCredentialsIdentity> request) {
    return standard.signer().signAsync(request);
  }
}
