package org.hashdrop.store;

import org.hashdrop.testing.Settings;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** The contract on an existing bucket, which is left holding test content. */
@EnabledIfEnvironmentVariable(
    named = "HASHDROP_TEST_S3_ENDPOINT",
    matches = ".+",
    disabledReason = "HASHDROP_TEST_S3_ENDPOINT names no store")
class EndpointContractTest extends StoreContract {
  @Override
  Settings settings() {
    return Settings.onTestBucket().with("upload.bucket.max-copy-size", "10MB");
  }
}
