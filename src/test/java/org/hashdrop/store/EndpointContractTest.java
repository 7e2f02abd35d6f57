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
    return Settings.embedded()
        .with("upload.bucket.endpoint", System.getenv("HASHDROP_TEST_S3_ENDPOINT"))
        .with("upload.bucket.name", System.getenv("HASHDROP_TEST_S3_BUCKET"))
        .with(
            "upload.bucket.region",
            System.getenv().getOrDefault("HASHDROP_TEST_S3_REGION", "us-east-1"))
        .with("upload.bucket.access-key", System.getenv("HASHDROP_TEST_S3_ACCESS_KEY"))
        .with("upload.bucket.secret-key", System.getenv("HASHDROP_TEST_S3_SECRET_KEY"))
        .with(
            "upload.bucket.provider",
            System.getenv().getOrDefault("HASHDROP_TEST_S3_PROVIDER", "aws"))
        .with(
            "upload.network.ca-file", System.getenv().getOrDefault("HASHDROP_TEST_S3_CA_FILE", ""))
        .with("upload.bucket.max-copy-size", "10MB");
  }
}
