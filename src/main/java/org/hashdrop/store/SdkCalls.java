package org.hashdrop.store;

import java.util.Map;
import java.util.Optional;
import org.hashdrop.content.ProblemException;
import org.hashdrop.memory.Payload;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;

/** The calls as the SDK makes them, with its retries. */
record SdkCalls(S3Client s3, String bucket, AwsRequestOverrideConfiguration brief)
    implements ObjectCalls {
  @Override
  public Optional<SdkHttpResponse> head(String key) {
    return StoreErrors.ifPresent(
        "look up",
        key,
        () ->
            s3.headObject(head -> head.bucket(bucket).key(key).overrideConfiguration(brief))
                .sdkHttpResponse());
  }

  @Override
  public ResponseInputStream<GetObjectResponse> get(String key, String range) {
    return StoreErrors.translating(
        "read", key, () -> s3.getObject(get -> get.bucket(bucket).key(key).range(range)));
  }

  @Override
  public void put(String key, Map<String, String> headers, Payload payload) {
    StoreErrors.translating(
        "store",
        key,
        () ->
            s3.putObject(
                put -> put.bucket(bucket).key(key).overrideConfiguration(with(headers)),
                body(payload)));
  }

  @Override
  public String putPart(
      String key, String uploadId, int number, Map<String, String> headers, Payload payload) {
    UploadPartRequest request =
        UploadPartRequest.builder()
            .bucket(bucket)
            .key(key)
            .uploadId(uploadId)
            .partNumber(number)
            .overrideConfiguration(with(headers))
            .build();
    try {
      return StoreErrors.translating(
              "store a part of", key, () -> s3.uploadPart(request, body(payload)))
          .eTag();
    } catch (ProblemException e) {
      throw StoreErrors.ofPart(number, e);
    }
  }

  @Override
  public void delete(String key) {
    StoreErrors.ifPresent(
        "delete", key, () -> s3.deleteObject(delete -> delete.bucket(bucket).key(key)));
  }

  private static RequestBody body(Payload payload) {
    return RequestBody.fromContentProvider(payload::open, payload.size(), ContentTypes.BINARY);
  }

  private static AwsRequestOverrideConfiguration with(Map<String, String> headers) {
    AwsRequestOverrideConfiguration.Builder call = AwsRequestOverrideConfiguration.builder();
    headers.forEach(call::putHeader);
    return call.build();
  }
}
