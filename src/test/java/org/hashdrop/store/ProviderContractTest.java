package org.hashdrop.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.content.Sizes;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.Rules;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The contract under each provider's preset, on the strict store set to behave like it. */
class ProviderContractTest {
  /** Copy limits are scaled down on both sides, so that part copies happen at test sizes. */
  private static final int COPY_LIMIT = 10 * Bytes.MIB;

  abstract static class OnStrictStore extends StoreContract {
    private StrictS3 store;

    Settings behaveLike(String provider, Rules rules) {
      store = StrictS3.start(rules);
      return Settings.on(store).with("upload.bucket.provider", provider);
    }

    StrictS3 store() {
      return store;
    }

    @AfterEach
    void noRuleWasBroken() {
      assertThat(store.violations()).isEmpty();
    }

    @Test
    void aSecondTryCarriesAllThatTheFirstDid() {
      byte[] small = Bytes.fresh(10);
      Stream.of(Op.PUT_OBJECT, Op.UPLOAD_PART, Op.HEAD_OBJECT)
          .forEach(op -> store.inject(op, Fault.SLOW_DOWN, 1));

      service().http().as("admin").put("/uploads", small, "Content-Type", "image/png").is(200);
      service().http().as("admin").put("/uploads", Bytes.fresh(Bytes.PART + 1)).is(200);

      assertThat(store.faultsInjected()).isEqualTo(3);
      assertThat(store.object(Bytes.sha256(small)).contentType()).isEqualTo("image/png");
    }

    @Override
    void stopStore() {
      store.close();
    }
  }

  @Nested
  class Aws extends OnStrictStore {
    @Override
    Settings settings() {
      return behaveLike("aws", Rules.aws().withMaxSingleCopy(COPY_LIMIT))
          .with("upload.bucket.max-copy-size", COPY_LIMIT)
          .with("upload.bucket.part-check", "crc32c")
          .with("upload.bucket.storage-class", "standard_ia")
          .with("upload.bucket.encryption", "sse-kms")
          .with("upload.bucket.kms-key-id", "alias/files");
    }

    @AfterEach
    void everyWriteHadTheClassAndTheKey() {
      assertThat(store().writes())
          .isNotEmpty()
          .allSatisfy(
              write ->
                  assertThat(List.of(write.storageClass(), write.sse(), write.kmsKey()))
                      .as(write.toString())
                      .containsExactly("STANDARD_IA", "aws:kms", "alias/files"));
    }
  }

  @Nested
  class R2 extends OnStrictStore {
    @Override
    Settings settings() {
      // With so few parts, a body of unknown length would otherwise get growing ones.
      return behaveLike("r2", Rules.r2()).with("upload.bucket.max-parts", 4);
    }

    @Test
    void aBodyOfUnknownLengthMayUseAllPartsAndNoMore() {
      Http http = service().http().as("admin");

      http.putChunked("/uploads", Bytes.stream(4L * Bytes.PART, 1)).is(200);

      assertThat(
              http.putChunked("/uploads", Bytes.stream(4L * Bytes.PART + 1, 1))
                  .problem(413, "too-large"))
          .contains("UPLOAD_BUCKET_PART_SIZE");
    }
  }

  @Nested
  @Tag("rerun")
  class Google extends OnStrictStore {
    @Override
    Settings settings() {
      return behaveLike("google", Rules.google());
    }
  }

  @Nested
  @Tag("rerun")
  class Backblaze extends OnStrictStore {
    @Override
    Settings settings() {
      return behaveLike("backblaze", Rules.backblaze())
          .with("upload.bucket.part-check", "md5")
          .with("upload.bucket.encryption", "sse-s3");
    }

    @AfterEach
    void everyWriteWasEncrypted() {
      assertThat(store().writes()).isNotEmpty().allMatch(write -> "AES256".equals(write.sse()));
    }
  }

  @Nested
  @Tag("rerun")
  class Minio extends OnStrictStore {
    @Override
    Settings settings() {
      return behaveLike("minio", Rules.minio());
    }
  }

  @Nested
  @Tag("rerun")
  class Ceph extends OnStrictStore {
    @Override
    Settings settings() {
      return behaveLike("ceph", Rules.ceph());
    }
  }

  @Nested
  @Tag("rerun")
  class Scaleway extends OnStrictStore {
    @Override
    Settings settings() {
      return behaveLike("scaleway", Rules.scaleway());
    }

    @Test
    void plansNoMoreThanAThousandParts() {
      assertThat(service().bean(SizeLimits.class).plan(10 * Sizes.GIB).first() * 1000)
          .isGreaterThanOrEqualTo(10 * Sizes.GIB);
    }
  }
}
