package org.hashdrop.testing;

import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Runs a suite on the shared service over HTTP/2. Its requests on a bare socket stay HTTP/1.1. */
public final class OverHttp2 implements BeforeAllCallback, AfterAllCallback {
  @Override
  public void beforeAll(ExtensionContext context) {
    Http.useHttp2On(OnSharedService.service.port());
  }

  @Override
  public void afterAll(ExtensionContext context) {
    Http.useHttp2On();
  }
}
