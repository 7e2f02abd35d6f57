package org.hashdrop.store;

import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.http.SdkHttpResponse;

/** The embedded store never throttles, but with a request id its 503 to a HEAD would read so. */
final class WithoutRequestId implements ExecutionInterceptor {
  @Override
  public SdkHttpResponse modifyHttpResponse(
      Context.ModifyHttpResponse call, ExecutionAttributes attributes) {
    return call.httpResponse().toBuilder().removeHeader("x-amz-request-id").build();
  }
}
