package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Background.soon;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Sha256;
import org.hashdrop.names.NameClaims;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Files that ask for one name, and must not hide each other. */
class DistinctNamesTest extends OnInboxService {
  private final byte[] first = Bytes.fresh(100);
  private final byte[] second = Bytes.fresh(100);

  private static String request(String prefix) {
    return Grants.of("upload", "prefix", prefix, "replace", false);
  }

  private static String tag(byte[] file) {
    return " (" + Bytes.sha256(file).substring(0, 8) + ")";
  }

  @Test
  void differentFilesOfOneFormGetNamesOfTheirOwn() {
    Form form = new Form();
    List<byte[]> files = List.of(first, second, Bytes.fresh(100), second);
    files.forEach(file -> form.file("photo", "image.jpg", file));
    Http sender = service.http().as(Grants.of("upload", "prefix", ""));

    for (Answer answer : List.of(root.post("/upload", form), sender.post("/uploads", form))) {
      List<String> names =
          answer
              .is(200)
              .json()
              .get("files")
              .valueStream()
              .map(r -> r.get("name").asString())
              .toList();
      assertThat(names).startsWith("image.jpg", "image" + tag(second) + ".jpg");
      assertThat(Set.copyOf(names)).hasSize(3);
      for (int i = 0; i < files.size(); i++) {
        assertHolds(names.get(i), files.get(i));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aDifferentFileGetsANameOfItsOwnAndARepeatKeepsIt(Way way) {
    String own = "u/a" + tag(second) + ".txt";

    List<Answer> answers =
        Stream.of(first, second, first, second)
            .map(file -> way.send(request("u/"), "a.txt", file).is(200))
            .toList();

    assertThat(answers.stream().map(answer -> answer.get("name")))
        .containsExactly("u/a.txt", own, "u/a.txt", own);
    assertThat(answers.get(1).get("filename")).isEqualTo("a.txt");
    assertHolds("u/a.txt", first);
    assertHolds(own, second);
    soon().until(() -> hook.accepted().size() == 4);
    assertThat(hook.dataOf(second).get("name").asString()).isEqualTo(own);
    assertThat(store.keys("tmp/staged/")).isEmpty();
  }

  @Test
  void aNameThatSomeoneHasTakenInAdvanceIsNotHiddenEither() {
    byte[] squatter = Bytes.fresh(100);
    root.put("/files/u/a.txt", first).is(200);
    root.put("/files/" + Http.encode("u/a" + tag(second) + ".txt"), squatter).is(200);

    String name = Way.RAW.send(request("u/"), "a.txt", second).is(200).get("name");

    assertHolds(name, second);
    assertHolds("u/a" + tag(second) + ".txt", squatter);
  }

  @ParameterizedTest
  @CsvSource({"v1.,v1.x", "u/,u/.profile", "u/,u/a.tar.gz", "u/,u/a.b/c", "u/a.txt,u/a.txt"})
  void theNewNameStaysUnderThePrefix(String prefix, String name) {
    Http sender = service.http().as(request(prefix));
    sender.put("/files/" + name, first).is(200);

    String own = sender.put("/files/" + name, second).is(200).get("name");

    assertThat(own).startsWith(prefix);
    assertHolds(own, second);
    assertHolds(name, first);
  }

  @Test
  void theLongestNameIsShortenedToMakeRoom() {
    String path = "/files/u/" + ("é".repeat(100) + "/").repeat(4) + "x".repeat(40) + ".txt";
    Http sender = service.http().as(request("u/"));
    sender.put("/" + Http.encode(path.substring(1)), first).is(200);

    String own = sender.put("/" + Http.encode(path.substring(1)), second).is(200).get("name");

    assertThat(own).endsWith("x" + tag(second) + ".txt");
    assertHolds(own, second);
  }

  @ParameterizedTest
  @EnumSource
  void aGrantForOneNameRefusesASecondFile(Way way) {
    String grant = Grants.of("upload", "name", "contract.txt", "replace", false);
    way.send(grant, "a.txt", first).is(200);

    way.send(grant, "b.txt", second).problem(412, "precondition-failed");
    way.send(grant, "a.txt", first).is(200);

    assertHolds("contract.txt", first);
    assertThat(root.get("/files").lines()).hasSize(1);
  }

  @Test
  void aTusUploadThatIsFinishedAgainKeepsItsOneVersion() {
    root.put("/files/u/a.txt", first).is(200);
    Tus tus = new Tus(service.http(), request("u/"));
    String upload = tus.create(100, "Upload-Metadata", Tus.pair("filename", "a.txt"));
    store.inject(Op.PUT_OBJECT, Fault.ERROR_500, 1000, key -> key.endsWith("/receipt"));
    tus.patch(upload, second, 0, 100).is(503);
    store.clearFaults();
    root.delete("/files/u/a.txt").is(204);

    String name = tus.get(upload).is(200).get("name");

    assertThat(name).isEqualTo("u/a" + tag(second) + ".txt");
    assertThat(store.keys("names/")).hasSize(1);
  }

  @Test
  void filesThatArriveAtOnceOnTwoNodesHideNone() {
    Settings settings = Settings.on(store).with("upload.auth.signing-keys", Grants.KEY);
    try (TestService other = TestService.start(settings)) {
      List<Http> nodes = List.of(service.http(), other.http());
      List<byte[]> files = Stream.generate(() -> Bytes.fresh(100)).limit(6).toList();
      // Every node has looked at the name before any of them records it.
      store.before(
          Op.PUT_OBJECT,
          call -> {
            if (call.key().startsWith("names/")) {
              Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(300));
            }
          });

      List<String> names = new ArrayList<>();
      for (Answer answer : sendAtOnce(nodes, request("u/"), files)) {
        names.add(answer.is(200).get("name"));
      }
      String forOne = Grants.of("upload", "name", "one.txt", "replace", false);
      List<Integer> statuses =
          sendAtOnce(nodes, forOne, files).stream().map(Answer::status).toList();

      assertThat(names).doesNotHaveDuplicates().contains("u/a.txt");
      IntStream.range(0, 6).forEach(i -> assertHolds(names.get(i), files.get(i)));
      assertThat(statuses).containsOnlyOnce(200).isSubsetOf(200, 412, 503);
      assertHolds("one.txt", files.get(statuses.indexOf(200)));
    }
  }

  @Test
  void aClaimThatCameToNothingDoesNotUseUpAGrantForOneName() {
    String grant = Grants.of("upload", "name", "one.txt", "replace", false);
    try (NameClaims.Claim unused =
        service
            .bean(NameClaims.class)
            .take(new FileName("one.txt"), Sha256.parse("0".repeat(64), "hash"))
            .orElseThrow()) {
      Way.RAW.send(grant, "a.txt", first).problem(503, "busy");
    }

    Way.RAW.send(grant, "a.txt", first).is(200);
    assertHolds("one.txt", first);
  }

  @Test
  void aFileThatATokenStoresMeanwhileIsNotHidden() {
    root.put("/uploads/a.txt", second).is(200);
    store.before(
        Op.PUT_OBJECT,
        call -> {
          if (call.key().startsWith(Bytes.sha256(first))) {
            root.put("/files/u/a.txt", second).is(200);
          }
        });

    Way.RAW.send(request("u/"), "a.txt", first).is(200);

    assertHolds("u/a.txt", second);
  }

  @Test
  void aFilenameStillFitsAFileSystem() {
    String filename = "x".repeat(251) + ".txt";
    Way.RAW.send(request("u/"), filename, first).is(200);

    String own = Way.RAW.send(request("u/"), filename, second).is(200).get("name");

    assertThat(own).hasSize("u/".length() + 255).endsWith(tag(second) + ".txt");
  }

  private static List<Answer> sendAtOnce(List<Http> nodes, String grant, List<byte[]> files) {
    List<CompletableFuture<Answer>> running =
        IntStream.range(0, files.size())
            .mapToObj(
                i ->
                    Background.start(
                        () -> nodes.get(i % 2).as(grant).put("/uploads/a.txt", files.get(i))))
            .toList();
    return running.stream().map(CompletableFuture::join).toList();
  }
}
