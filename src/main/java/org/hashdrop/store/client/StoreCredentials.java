package org.hashdrop.store.client;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.net.Diagnosis;
import org.hashdrop.net.FailureKind;
import software.amazon.awssdk.auth.credentials.AnonymousCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.auth.credentials.ProfileCredentialsProvider;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.SdkSystemSetting;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.profiles.Profile;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.profiles.ProfileFileSystemSetting;
import software.amazon.awssdk.services.sts.StsClientBuilder;
import software.amazon.awssdk.services.sts.auth.StsAssumeRoleCredentialsProvider;
import software.amazon.awssdk.services.sts.auth.StsAssumeRoleWithWebIdentityCredentialsProvider;
import software.amazon.awssdk.services.sts.model.AssumeRoleWithWebIdentityRequest;
import software.amazon.awssdk.services.sts.model.IdpCommunicationErrorException;
import software.amazon.awssdk.utils.IoUtils;
import software.amazon.awssdk.utils.SdkAutoCloseable;

/**
 * The credentials for the bucket. Roles are handled here, because the SDK's default chain would
 * call the token service (STS) without our proxy and certificate settings, and would report its
 * errors only as missing credentials.
 */
@Internal
public final class StoreCredentials implements AwsCredentialsProvider, SdkAutoCloseable {
  /** No credentials could be obtained. */
  static final class Unavailable extends SdkClientException {
    private static final long serialVersionUID = 1L;

    final transient Diagnosis diagnosis;

    Unavailable(FailureKind kind, String cause) {
      super(SdkClientException.builder().message(cause));
      diagnosis = new Diagnosis(kind, cause);
    }
  }

  private final AwsCredentialsProvider source;
  private volatile boolean hasGivenKeys;

  private StoreCredentials(AwsCredentialsProvider source) {
    this.source = source;
  }

  public static AwsCredentialsProvider fixed(String accessKey, String secretKey) {
    return StaticCredentialsProvider.create(AwsBasicCredentials.create(accessKey, secretKey));
  }

  /** Looks for credentials in the same order as the SDK's default chain. */
  public static AwsCredentialsProvider found(Supplier<StsClientBuilder> sts) {
    Optional<AwsCredentialsProvider> role =
        SdkSystemSetting.AWS_ACCESS_KEY_ID.getStringValue().isPresent()
            ? Optional.empty()
            : role(sts);
    return new StoreCredentials(role.orElseGet(() -> DefaultCredentialsProvider.builder().build()));
  }

  private static Optional<AwsCredentialsProvider> role(Supplier<StsClientBuilder> sts) {
    Optional<String> tokenFile = SdkSystemSetting.AWS_WEB_IDENTITY_TOKEN_FILE.getStringValue();
    Optional<String> arn = SdkSystemSetting.AWS_ROLE_ARN.getStringValue();
    if (tokenFile.isPresent() && arn.isPresent()) {
      return Optional.of(
          byWebIdentity(
              sts.get(),
              arn.get(),
              tokenFile.get(),
              SdkSystemSetting.AWS_ROLE_SESSION_NAME.getStringValue()));
    }
    String name = ProfileFileSystemSetting.AWS_PROFILE.getStringValueOrThrow();
    return ProfileFile.defaultProfileFile()
        .profile(name)
        .filter(profile -> profile.property("role_arn").isPresent())
        .flatMap(profile -> ofProfile(profile, sts.get()));
  }

  private static Optional<AwsCredentialsProvider> ofProfile(Profile profile, StsClientBuilder sts) {
    String arn = profile.property("role_arn").orElseThrow();
    Optional<String> session = profile.property("role_session_name");
    return profile
        .property("web_identity_token_file")
        .map(file -> byWebIdentity(sts, arn, file, session))
        .or(
            () ->
                profile
                    .property("source_profile")
                    .filter(source -> !source.equals(profile.name()))
                    .map(
                        source ->
                            StsAssumeRoleCredentialsProvider.builder()
                                .stsClient(
                                    sts.credentialsProvider(
                                            ProfileCredentialsProvider.create(source))
                                        .build())
                                .refreshRequest(
                                    role ->
                                        role.roleArn(arn)
                                            .roleSessionName(session.orElse("hashdrop"))
                                            .externalId(
                                                profile.property("external_id").orElse(null)))
                                .build()));
  }

  private static AwsCredentialsProvider byWebIdentity(
      StsClientBuilder sts, String arn, String tokenFile, Optional<String> session) {
    return StsAssumeRoleWithWebIdentityCredentialsProvider.builder()
        .stsClient(sts.credentialsProvider(AnonymousCredentialsProvider.create()).build())
        .refreshRequest(
            () ->
                AssumeRoleWithWebIdentityRequest.builder()
                    .roleArn(arn)
                    .roleSessionName(session.orElse("hashdrop"))
                    .webIdentityToken(read(tokenFile))
                    .build())
        .build();
  }

  /** Reads the file each time, because the platform rotates the token. */
  private static String read(String tokenFile) {
    try {
      return Files.readString(Path.of(tokenFile)).strip();
    } catch (IOException e) {
      throw new Unavailable(
          FailureKind.MISCONFIGURED,
          "the web identity's token file " + Json.quote(tokenFile) + " cannot be read");
    }
  }

  @Override
  public AwsCredentials resolveCredentials() {
    try {
      AwsCredentials keys = source.resolveCredentials();
      hasGivenKeys = true;
      return keys;
    } catch (Unavailable explained) {
      throw explained;
    } catch (SdkException e) {
      if (source instanceof DefaultCredentialsProvider) {
        throw hasGivenKeys || isInContainerWithKeys()
            ? new Unavailable(
                FailureKind.AWAY,
                "the platform's credential provider returned no keys; it is down, or its login has expired")
            : new Unavailable(
                FailureKind.MISCONFIGURED,
                "no keys were found; set UPLOAD_BUCKET_ACCESS_KEY and UPLOAD_BUCKET_SECRET_KEY, or renew the AWS profile's login");
      }
      Diagnosis ofSts = StoreFailures.diagnose(e);
      boolean providerIsAway = e instanceof IdpCommunicationErrorException;
      throw new Unavailable(
          providerIsAway ? FailureKind.AWAY : ofSts.kind(),
          "AWS's token service (STS) gave no keys for the role: " + ofSts.cause());
    }
  }

  private static boolean isInContainerWithKeys() {
    return Stream.of(
            SdkSystemSetting.AWS_CONTAINER_CREDENTIALS_FULL_URI,
            SdkSystemSetting.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI)
        .anyMatch(setting -> setting.getStringValue().isPresent());
  }

  @Override
  public void close() {
    IoUtils.closeIfCloseable(source, null);
  }
}
