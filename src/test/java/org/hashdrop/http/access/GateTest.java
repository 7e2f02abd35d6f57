package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.camel.ProducerTemplate;
import org.hashdrop.content.FileName;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Http;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules that depend on a file's final name, type and size. */
class GateTest extends OnInboxService {
  private static final Http acme = service.http().as("acme");
  private static final Http bolt = service.http().as("bolt");

  @Test
  void aFormThatPosesAsAChunkIsJudgedAsTheFileThatItIs() {
    Form form =
        new Form().field("chunk", 0).field("chunks", 1).file("file", "page.png", Bytes.fresh(9));

    bolt.put("/files/bolt/page.png", form.bytes(), "Content-Type", Form.TYPE)
        .problem(415, "type-not-allowed");
    assertNothingIsStored();
  }

  @Test
  void aRoutesNameDecidesTheInbox() {
    ProducerTemplate routes = service.bean(ProducerTemplate.class);
    BiConsumer<String, byte[]> send =
        (name, file) ->
            routes.requestBodyAndHeader("direct:ingest", file, "CamelHashdropName", name);
    assertThatThrownBy(() -> send.accept("bolt/z.zip/a.csv", Bytes.fresh(101)))
        .rootCause()
        .hasMessageContaining("inbox bolt");
    assertThatThrownBy(() -> send.accept("bolt/z.zip/a.exe", Bytes.fresh(9)))
        .rootCause()
        .hasMessageContaining("inbox bolt allows only");
    assertNothingIsStored();

    byte[] file = Bytes.fresh(9);
    send.accept("bolt/z.zip/a.csv", file);
    assertThat(hook.dataOf(file).path("inbox").asString("")).isEqualTo("bolt");
  }

  @Test
  void aGrantThatReachesIntoAnInboxHasItsRules() {
    String wide = Grants.of("upload", "prefix", "bo");

    Way.CHUNKS.send(wide, "lt/a.csv", Bytes.fresh(101)).problem(413, "too-large");
    service
        .http()
        .as(wide)
        .put("/files/bolt/a.png", Bytes.fresh(9))
        .problem(415, "type-not-allowed");
    service.http().as(wide).put("/files/bolt%5Ca.csv", Bytes.fresh(9)).problem(400, "bad-name");
    assertNothingIsStored();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/uploads/", "/files/bolt/"})
  void aGeneralWriterMayNameAnInbox(String path) {
    byte[] file = Bytes.fresh(9);
    root.put(path + "a.png?inbox=bolt", file).problem(415, "type-not-allowed");
    assertThat(root.put(path + "a.csv?inbox=blot", file).problem(400, "bad-parameter"))
        .contains("blot");
    root.put("/files/elsewhere.csv?inbox=bolt", file).problem(403, "forbidden");
    assertNothingIsStored();

    assertThat(root.put(path + "a.csv?inbox=bolt", file).is(200).get("name"))
        .isEqualTo("bolt/a.csv");
    assertThat(hook.dataOf(file).get("inbox").asString()).isEqualTo("bolt");
  }

  @Test
  void eachVersionHasItsOwnType() {
    byte[] file = Bytes.utf8("café");
    acme.put("/uploads/a.txt", file, "Content-Type", "text/html").is(200);
    hook.dataOf(file);
    hook.reset();

    bolt.put("/uploads/a.txt", file).is(200);
    assertThat(hook.dataOf(file).get("contentType").asString())
        .isEqualTo("text/plain;charset=utf-8");
    root.put("/files/a.txt", file, "Content-Type", "text/csv;charset=utf-8").is(200);

    Map.of("partners/acme/a.txt", "text/html", "bolt/a.txt", "text/plain", "a.txt", "text/csv")
        .forEach(
            (name, type) ->
                assertThat(root.get("/files/" + name).is(200).header("Content-Type"))
                    .isEqualTo(type + ";charset=utf-8"));
  }

  @Test
  void aVersionOfTheExtensionsTypeKeepsItWhenOthersLabelTheContent() {
    byte[] file = Bytes.fresh(9);
    acme.put("/uploads/a.pdf", file, "Content-Type", "text/html").is(200);
    root.put("/files/a.pdf", new byte[0], "Repr-Digest", Bytes.reprDigest(file)).is(200);

    assertThat(root.get("/files/a.pdf").is(200).header("Content-Type"))
        .isEqualTo("application/pdf");
  }

  @ParameterizedTest
  @ValueSource(strings = {"partners/acme/..\\..\\bolt\\a.csv", "partners/acme/x\\..", "\\etc\\a"})
  void aNameCannotLeaveItsFolderByBackslashes(String name) {
    byte[] file = Bytes.fresh(9);
    root.put("/files/" + Http.encode(name), file).problem(400, "bad-name");
    assertNothingIsStored();

    store.put(Bytes.sha256(file), file);
    store.put(
        "names/" + FileName.escape(name) + "/@7ff9a3c1d2e4f0a7c41b09de-9-" + Bytes.sha256(file),
        new byte[0]);
    assertHolds(name, file);
  }

  @Test
  void onlyADigestAloneWithNoLabelTakesOverTheStoredType() {
    byte[] file = Bytes.fresh(9);
    acme.put("/uploads", file, "Content-Type", "text/html").is(200);

    Answer alone =
        root.put("/files/alone", new byte[0], "Repr-Digest", Bytes.reprDigest(file)).is(200);
    root.put("/files/sent", file, "Repr-Digest", Bytes.reprDigest(file)).is(200);

    assertThat(alone.get("contentType"))
        .isEqualTo(root.get("/files/alone").header("Content-Type"))
        .startsWith("text/html");
    assertThat(root.get("/files/sent").header("Content-Type"))
        .isEqualTo("application/octet-stream");
  }
}
