package org.hashdrop.store;

import org.hashdrop.testing.Settings;

class EmbeddedContractTest extends StoreContract {
  @Override
  Settings settings() {
    return Settings.embedded().with("upload.bucket.max-copy-size", "10MB");
  }
}
