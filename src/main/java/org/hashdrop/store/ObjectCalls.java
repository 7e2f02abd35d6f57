package org.hashdrop.store;

import java.util.Map;
import java.util.Optional;
import org.hashdrop.content.ProblemException;
import org.hashdrop.memory.Payload;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;

/**
 * The most common calls to the store. Every failure is a {@link ProblemException}, after retries.
 */
interface ObjectCalls {
  /** The object's headers, if it exists. */
  Optional<SdkHttpResponse> head(String key);

  /** The caller reads the bytes to their end, or aborts. */
  ResponseInputStream<GetObjectResponse> get(String key, String range);

  void put(String key, Map<String, String> headers, Payload payload);

  /** Returns the part's ETag. */
  String putPart(
      String key, String uploadId, int number, Map<String, String> headers, Payload payload);

  /** Deletes the object, if it exists. */
  void delete(String key);
}
