package org.hashdrop.retention;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.hashdrop.holds.HoldsInForce;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Command;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.StartFailure;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.Rules;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("restarts")
class RetentionSetupTest {
  @ParameterizedTest
  @CsvSource({
    "upload.keep, 6m, minutes or months",
    "upload.inboxes.acme.keep, 90, needs a unit",
    "upload.keep, 0, 'UPLOAD_KEEP (upload.keep) must be forever, or a time'",
    "upload.inboxes.acme.keep, never, 'UPLOAD_INBOXES_ACME_KEEP (upload.inboxes.acme.keep) must be forever'",
    "upload.drop.keep-done, 6m, minutes or months",
    "upload.kep, 90d, did you mean upload.keep"
  })
  void anUnclearTimeStopsTheStart(String setting, String value, String words) {
    assertThat(StartFailure.of(Settings.embedded().with(setting, value))).contains(words);
  }

  @Test
  void aStoreThatIsNotFitForCollectionStopsTheStart() {
    try (StrictS3 store = StrictS3.start(Rules.aws().withPresignedExpiry(false))) {
      assertThat(StartFailure.of(Settings.on(store).with("upload.keep", "1d")))
          .contains("presigned DELETE that has expired");
      assertThat(
              StartFailure.of(
                  Settings.on(store)
                      .with("upload.collect", true)
                      .with("upload.bucket.provider", "swift")))
          .contains("UPLOAD_COLLECT_TRUST_LISTINGS");
      assertThat(store.keys()).isEmpty();
    }
  }

  @Test
  void checkSaysThatAVersionedBucketErasesNothingAndLeavesItAsItWas() {
    try (StrictS3 store = StrictS3.start(Rules.aws().withDeleteMarkers())) {
      Command check = Command.run(Settings.on(store).with("upload.collect", true), "check");

      assertThat(check.status()).isZero();
      assertThat(check.output())
          .contains("ok     store: refuse a late delete", "warn   The bucket has versioning");
      assertThat(store.keys()).isEmpty();
    }
  }

  @Test
  void aRunningNodeLearnsOfHoldsWithoutARestartAndMakesNoCallForThemBefore() {
    try (StrictS3 store = StrictS3.start();
        TestService node =
            TestService.start(Settings.on(store).with("hashdrop.holds.poll-millis", 100))) {
      List<String> calls = new CopyOnWriteArrayList<>();
      Stream.of(Op.values())
          .forEach(op -> store.before(op, call -> calls.add(call.key() + call.query())));
      Answer before = node.http().put("/files/a.bin", Bytes.of(10, 1)).is(200);
      node.http().get(before.get("url")).is(200);
      assertThat(calls).noneMatch(call -> call.contains("holds/"));
      assertThat(store.object(before.get("key")).metadata()).isEmpty();

      store.put(HoldsInForce.RECORD, new byte[0]);
      soon().until(node.bean(HoldsInForce.class)::isOn);

      String key = node.http().put("/files/b.bin", Bytes.of(10, 2)).get("key");
      assertThat(store.keys("holds/")).singleElement().asString().contains(key, "b.bin", "forever");
    }
  }

  @Test
  void aLateDeleteThatGetsNoAnswerProvesNothing() {
    try (StrictS3 store = StrictS3.start(Rules.aws().withPresignedExpiry(false))) {
      AtomicBoolean first = new AtomicBoolean(true);
      store.before(
          Op.DELETE_OBJECT,
          call ->
              store.inject(
                  Op.DELETE_OBJECT,
                  Fault.ERROR_500,
                  call.query().containsKey("X-Amz-Expires") && first.getAndSet(false) ? 3 : 0));

      assertThat(Command.run(Settings.on(store).with("upload.collect", true), "check").output())
          .contains("FAULT  store: refuse a late delete");
    }
  }
}
