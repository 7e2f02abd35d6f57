package org.hashdrop.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Command;
import org.hashdrop.testing.Front;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.PrivateCa;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.s3.Call;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.Rules;
import org.hashdrop.testing.s3.StrictS3;
import org.hashdrop.testing.s3.Write;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which checksum goes to a store on HTTPS, and that it catches a flipped bit. */
@Tag("restarts")
class WriteChecksTest {
  private static final String CRC = "x-amz-checksum-crc32c";
  private static final String SHA = "x-amz-content-sha256";
  private static final String MD5 = "content-md5";
  private static PrivateCa ca;

  private final Set<Set<String>> sent = ConcurrentHashMap.newKeySet();
  private StrictS3 store;

  @BeforeAll
  static void makeAuthority(@TempDir Path folder) throws Exception {
    ca = new PrivateCa(folder);
  }

  @AfterEach
  void stopStore() {
    store.close();
  }

  private Settings on(Rules rules) throws Exception {
    store = StrictS3.startWithTls(rules, ca);
    Stream.of(Op.PUT_OBJECT, Op.UPLOAD_PART).forEach(op -> store.after(op, this::noteChecksums));
    return Settings.on(store);
  }

  private void noteChecksums(Call call) {
    sent.add(
        Stream.of(CRC, SHA, MD5)
            .filter(
                name -> call.header(name) != null && !call.header(name).equals("UNSIGNED-PAYLOAD"))
            .collect(Collectors.toSet()));
  }

  private void assertFlippedBitsAreCaught(Http http, String... checksums) {
    sent.clear();
    int faults = store.faultsInjected();
    store.inject(Op.PUT_OBJECT, Fault.FLIP_REQUEST_BIT, 1, key -> !key.contains("/"));
    store.inject(Op.UPLOAD_PART, Fault.FLIP_REQUEST_BIT, 1);
    for (byte[] file : List.of(Bytes.fresh(10), Bytes.fresh(Bytes.PART + 1))) {
      http.put("/uploads", file).is(200);
      assertThat(store.serves(Bytes.sha256(file), file)).isTrue();
    }
    assertThat(store.faultsInjected()).isEqualTo(faults + 2);
    assertThat(sent).containsExactly(Set.of(checksums));
  }

  static Stream<Arguments> stores() {
    return Stream.of(
        Arguments.of(Rules.aws(), "", "CRC-32C", List.of(CRC)),
        Arguments.of(Rules.ceph(), "", "signed SHA-256", List.of(SHA)),
        Arguments.of(Rules.aws().ignoringChecksumsOfParts(), "", "signed SHA-256", List.of(SHA)),
        Arguments.of(Rules.aws().refusingUndeclaredChecksums(), "", "signed SHA-256", List.of(SHA)),
        Arguments.of(Rules.ceph().ignoringSignedHash(), "", "MD5", List.of(MD5)),
        Arguments.of(Rules.aws().refusingUndeclaredChecksums(), "crc32c", "CRC-32C", List.of(CRC)),
        Arguments.of(Rules.aws(), "sha256", "signed SHA-256", List.of(SHA)),
        Arguments.of(Rules.aws(), "md5", "MD5", List.of(MD5)),
        Arguments.of(Rules.ceph(), "crc32c", "CRC-32C and signed SHA-256", List.of(CRC, SHA)));
  }

  @ParameterizedTest(name = "{index}: {2}")
  @MethodSource("stores")
  void theCheapestChecksumThatTheStoreVerifiesIsUsed(
      Rules rules, String setting, String name, List<String> headers) throws Exception {
    Settings settings = on(rules).with("upload.bucket.part-check", setting);
    try (TestService service = TestService.start(settings)) {
      assertThat(store.keys()).isEmpty();
      assertThat(store.openUploads()).isEmpty();
      assertFlippedBitsAreCaught(service.http(), headers.toArray(String[]::new));
    }
    Command check = Command.run(settings, "check");
    assertThat(check.status()).as(check.output()).isZero();
    assertThat(check.output()).contains("ok     store: checksums, by " + name + "\n");
    assertThat(check.output().contains("warn   The store ignores the checksum"))
        .isEqualTo(headers.size() > 1);
    assertThat(store.keys("tmp/")).isEmpty();
  }

  @Test
  void aStoreThatVerifiesNothingStillTakesFilesAndIsWarnedOf() throws Exception {
    Settings settings = on(Rules.ceph().ignoringSignedHash().ignoringMd5());
    Command check = Command.run(settings, "check");
    assertThat(check.status()).isZero();
    assertThat(check.output())
        .contains("warn   The store accepts a write whose MD5 is wrong", "ok     store: multipart")
        .doesNotContain("store: checksums");
  }

  @Test
  void aBucketWithObjectLockGetsMd5FromTheStart() throws Exception {
    Settings settings = on(Rules.ceph());
    store.turnOnObjectLock();
    try (TestService service = TestService.start(settings)) {
      assertFlippedBitsAreCaught(service.http(), MD5);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 3 * Bytes.PART})
  void objectLockThatIsTurnedOnLaterFailsNoUpload(int size) throws Exception {
    try (TestService service = TestService.start(on(Rules.ceph()))) {
      store.turnOnObjectLock();
      byte[] file = Bytes.fresh(size);
      service.http().put("/uploads", file).is(200);
      assertThat(store.serves(Bytes.sha256(file), file)).isTrue();
      assertFlippedBitsAreCaught(service.http(), SHA, MD5);
    }
  }

  @Test
  void aStoreThatIsDownAtTheStartIsTriedWhenItAnswers() throws Exception {
    Settings settings = on(Rules.ceph()).with("upload.bucket.timeout", "1s");
    store.goDown();
    try (TestService service = TestService.start(settings)) {
      store.comeBack();
      soon().until(() -> store.calls(Op.DELETE_OBJECT) > 0);
      assertFlippedBitsAreCaught(service.http(), SHA);
    }
  }

  @ParameterizedTest
  @CsvSource({"500, InternalError", "400, RequestTimeout", "409, OperationAborted"})
  void anotherErrorIsNotTakenForAVerifiedChecksum(int status, String code) throws Exception {
    store = StrictS3.start(Rules.aws().ignoringChecksumsOfParts());
    Set<String> seen = ConcurrentHashMap.newKeySet();
    try (Front front = new Front(ca.serving("IP:127.0.0.1"), store.endpoint().getPort())) {
      // The first part of each upload is the damaged one.
      front.follow(
          (head, client) ->
              head.contains("partNumber")
                  && head.contains(CRC)
                  && seen.add(head.lines().findFirst().orElseThrow())
                  && Front.body(head, client) != null
                  && front.refuse(client, status, code, "Something else"));
      Settings settings =
          Settings.on(store)
              .with("upload.bucket.endpoint", front.url())
              .with("upload.network.ca-file", ca.pem());

      assertThat(Command.run(settings, "check").output())
          .contains("ok     store: checksums, by signed SHA-256");
    }
    assertThat(seen).isNotEmpty();
    assertThat(store.keys()).isEmpty();
    assertThat(store.openUploads()).isEmpty();
  }

  @Test
  void theTrialOutlastsThrottlingAndWritesNoKeyTwice() throws Exception {
    Settings settings = on(Rules.ceph());
    store.inject(Op.PUT_OBJECT, Fault.SLOW_DOWN, 2, key -> key.contains("trial"));
    try (TestService service = TestService.start(settings)) {
      // R2 and Google take one write a second to a key.
      assertThat(store.writes()).map(Write::key).doesNotHaveDuplicates();
      assertFlippedBitsAreCaught(service.http(), SHA);
    }
  }

  @Test
  void aTrialThatHangsDoesNotHoldUpTheStart() throws Exception {
    Settings settings = on(Rules.ceph()).with("upload.bucket.timeout", "1h");
    store.inject(Op.PUT_OBJECT, Fault.HANG, 1, key -> key.contains("trial"));
    try (TestService service = TestService.start(settings)) {
      assertFlippedBitsAreCaught(service.http(), MD5);
    }
  }

  @Test
  void aCommandThatOnlyReadsMakesNoTrial() throws Exception {
    assertThat(Command.run(on(Rules.ceph()), "verify").status()).isZero();
    assertThat(store.writes()).map(Write::key).noneMatch(key -> key.contains("trial"));
  }

  @ParameterizedTest
  @CsvSource({"md5, '', sha256", "crc32c, '', ''"})
  void aTusUploadGoesOnUnderAnotherChecksum(String begins, String goesOn, String ends)
      throws Exception {
    on(Rules.aws());
    byte[] file = Bytes.fresh(3 * Bytes.PART);
    String upload = null;
    int offset = 0;
    for (String check : List.of(begins, goesOn, ends)) {
      try (TestService node =
          TestService.start(Settings.on(store).with("upload.bucket.part-check", check))) {
        Tus tus = new Tus(node.http());
        upload = upload == null ? tus.create(file.length) : upload;
        tus.patch(upload, file, offset, offset + Bytes.PART).is(204);
        offset += Bytes.PART;
      }
    }
    assertThat(store.serves(Bytes.sha256(file), file)).isTrue();
    assertThat(store.violations()).isEmpty();
  }
}
