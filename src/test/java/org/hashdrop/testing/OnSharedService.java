package org.hashdrop.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.Arrays;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import tools.jackson.databind.JsonNode;

/**
 * Base for tests that need only default settings, and HTTP/2 allowed. They share one service on a
 * strict store, and each must leave no buffer, staged object or open upload behind.
 */
public abstract class OnSharedService {
  protected static final StrictS3 store = StrictS3.start();
  protected static final TestService service =
      TestService.start(Settings.on(store).with("server.http2.enabled", true));
  protected static final Http http = service.http();

  @BeforeEach
  void emptyTheStore() {
    store.reset();
  }

  @AfterEach
  void nothingIsLeftBehind() {
    service.awaitRest();
    await()
        .pollDelay(Duration.ZERO)
        .untilAsserted(
            () -> {
              assertThat(store.openUploads()).isEmpty();
              assertThat(store.keys("tmp/")).isEmpty();
            });
    assertThat(store.violations()).isEmpty();
  }

  /** Asserts a receipt for {@code content}, and that the store holds exactly those bytes. */
  protected static void assertStored(JsonNode receipt, byte[] content, String dotExtension) {
    String key = Bytes.sha256(content) + dotExtension;
    assertThat(receipt.path("key").asString()).as(receipt.toString()).isEqualTo(key);
    assertThat(receipt.get("url").asString()).isEqualTo("/uploads/" + key);
    assertThat(receipt.get("sha256").asString()).isEqualTo(Bytes.sha256(content));
    assertThat(receipt.get("size").asLong()).isEqualTo(content.length);
    assertThat(Arrays.mismatch(store.bytes(key), content)).as("first wrong byte").isEqualTo(-1);
  }

  /** Puts content in the bucket as another tool would, and returns its URL. */
  protected static String seed(byte[] content, String dotExtension) {
    store.put(Bytes.sha256(content) + dotExtension, content);
    return "/uploads/" + Bytes.sha256(content) + dotExtension;
  }
}
