package org.hashdrop.store.client;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Iterables;
import java.time.Clock;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.hashdrop.content.Internal;
import software.amazon.awssdk.http.SdkHttpRequest;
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
 * Signs the SDK's calls with the payload's hash if the request already has one. The SDK's own
 * signer would read the payload to hash it, and so fetch every swap object twice.
 */
@Internal
public final class KnownPayloadScheme implements AwsV4AuthScheme, AwsV4HttpSigner {
  public static final String HASH_HEADER = "x-amz-content-sha256";
  static final String UNSIGNED = "UNSIGNED-PAYLOAD";

  private final AwsV4AuthScheme standard = AwsV4AuthScheme.create();
  private final RequestSigner signer = new RequestSigner();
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
    SdkHttpRequest http = request.request();
    if (!neverSignsPayloads && http.firstMatchingHeader(HASH_HEADER).isEmpty()) {
      return standard.signer().sign(request);
    }
    SortedMap<String, String> headers = new TreeMap<>();
    http.forEachHeader(
        (name, values) -> headers.put(name.toLowerCase(Locale.ROOT), String.join(",", values)));
    headers.put("host", RequestSigner.hostOf(http));
    headers.putIfAbsent(HASH_HEADER, UNSIGNED);
    Map<String, String> query = new HashMap<>();
    http.forEachRawQueryParameter(
        (name, values) ->
            query.put(name, requireNonNullElse(Iterables.getFirst(values, null), "")));
    signer.sign(
        http.method().name(),
        http.encodedPath(),
        RequestSigner.queryOf(query),
        headers,
        request.identity(),
        new RequestSigner.Scope(
            request.requireProperty(REGION_NAME), request.requireProperty(SERVICE_SIGNING_NAME)),
        request.requireProperty(SIGNING_CLOCK, Clock.systemUTC()).instant());
    SdkHttpRequest.Builder signed = http.toBuilder();
    headers.forEach(signed::putHeader);
    return SignedRequest.builder()
        .request(signed.build())
        .payload(request.payload().orElse(null))
        .build();
  }

  @Override
  public CompletableFuture<AsyncSignedRequest> signAsync(
      AsyncSignRequest<? extends AwsCredentialsIdentity> request) {
    return standard.signer().signAsync(request);
  }
}
