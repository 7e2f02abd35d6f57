package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Bytes.MIB;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.hashdrop.content.Json;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Tus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class InboxTest extends OnInboxService {
  private static final Http acme = service.http().as("acme");

  @ParameterizedTest
  @EnumSource
  void twoPartnersFilesOfOneNameStayApartAndTheirEventsSayWhoseTheyAre(Way way) {
    byte[] ofAcme = Bytes.fresh(50);
    byte[] ofBolt = Bytes.fresh(100);
    assertThat(way.send("acme", "invoice.csv", ofAcme).is(200).get("name"))
        .isEqualTo("partners/acme/invoice.csv");
    assertThat(way.send("bolt", "invoice.csv", ofBolt).is(200).json().has("inbox")).isFalse();
    assertHolds("partners/acme/invoice.csv", ofAcme);
    assertHolds("bolt/invoice.csv", ofBolt);
    assertThat(hook.dataOf(ofAcme).get("inbox").asString()).isEqualTo("acme");
    assertThat(hook.dataOf(ofBolt).propertyNames())
        .contains("inbox")
        .doesNotContain("origin", "by", "meta", "fields");
  }

  @ParameterizedTest
  @EnumSource
  void anInboxsLimitsHold(Way way) {
    assertThat(way.send("bolt", "a.csv", Bytes.fresh(101)).problem(413, "too-large"))
        .contains("100 bytes", "inbox bolt");
    assertThat(way.send("bolt", "a.png", Bytes.fresh(10)).problem(415, "type-not-allowed"))
        .contains("inbox bolt allows only");
    assertNothingIsStored();
  }

  @Test
  void theyOnlyNarrowTheGeneralOnesAndHoldForANameInThePath() {
    assertThat(new Tus(acme).post("Upload-Length", "" + 13 * MIB).problem(413, "too-large"))
        .contains("UPLOAD_MAX_SIZE");
    service.http().as("bolt").put("/files/bolt/a.csv", Bytes.fresh(101)).is(413);
    root.put("/files/bolt/a.png", Bytes.fresh(101)).is(200);
  }

  @Test
  void aFileWithNoFilenameIsNamedByItsKey() {
    byte[] file = Bytes.fresh(10);
    assertThat(acme.put("/uploads", file).is(200).get("name"))
        .isEqualTo("partners/acme/" + Bytes.sha256(file));
    assertHolds("partners/acme/" + Bytes.sha256(file), file);
  }

  @Test
  void aFilenameCannotLeaveThePrefix() {
    assertThat(Way.FORM.send("acme", "../../bolt/a.csv", Bytes.fresh(10)).get("name"))
        .isEqualTo("partners/acme/a.csv");
    Way.CHUNKS.send("acme", "../../bolt/a.csv", Bytes.fresh(10)).problem(400, "bad-name");
    Way.TUS.send("acme", "..", Bytes.fresh(10)).problem(400, "bad-name");
    new Tus(acme)
        .post("Upload-Length", "1", "Upload-Metadata", Tus.pair("hashdropPath", "../x"))
        .problem(400, "bad-name");
    assertThat(store.keys("names/")).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource
  void aPartnerLearnsNothingOfOthersContent(Way way) {
    byte[] secret = Bytes.utf8("café " + way);
    root.put("/uploads/a.txt", secret, "Content-Type", "application/x-secret").is(200);
    hook.dataOf(secret);
    hook.reset();
    Answer receipt = way.send("acme", "a.txt", secret).is(200);
    assertThat(receipt.get("duplicate")).isEqualTo("false");
    assertThat(receipt.get("contentType")).isEqualTo("text/plain;charset=utf-8");
    assertThat(hook.dataOf(secret).get("duplicate").asBoolean()).isTrue();
  }

  @Test
  void aDigestAloneGivesAPartnerNothing() {
    byte[] secret = Bytes.fresh(20);
    root.put("/uploads/a.txt", secret).is(200);
    for (byte[] body : List.of(new byte[0], Bytes.fresh(20))) {
      String ofStored =
          acme.put("/files/partners/acme/a.txt", body, "Repr-Digest", Bytes.reprDigest(secret))
              .problem(422, "digest-mismatch");
      String ofAbsent =
          acme.put(
                  "/files/partners/acme/a.txt",
                  body,
                  "Repr-Digest",
                  Bytes.reprDigest(Bytes.fresh(20)))
              .problem(422, "digest-mismatch");
      assertThat(ofStored.replaceAll("\\p{XDigit}{64}", ""))
          .isEqualTo(ofAbsent.replaceAll("\\p{XDigit}{64}", ""));
    }
    assertThat(store.keys("names/")).isEmpty();
  }

  @Test
  void aPartnerListsOnlyItsOwn() {
    for (String name :
        List.of(
            "partners/acme",
            "partners/acme/a",
            "partners/acme/b/c",
            "partners/acme2/a",
            "partners/zed/a",
            "bolt/a")) {
      root.put("/files/" + name, Bytes.utf8(name)).is(200);
    }
    assertThat(rows(acme, "")).containsExactly("partners/acme/a", "partners/acme/b/c");
    assertThat(rows(acme, "prefix=partners/acme"))
        .containsExactly("partners/acme/a", "partners/acme/b/c");
    assertThat(rows(acme, "after=a")).containsExactly("partners/acme/a", "partners/acme/b/c");
    assertThat(rows(acme, "prefix=bolt/")).isEmpty();
    assertThat(rows(acme, "delimiter=/")).containsExactly("partners/");
    assertThat(rows(acme, "delimiter=/&prefix=partners/")).containsExactly("partners/acme/");
    assertThat(rows(acme, "delimiter=/&prefix=partners/acme/"))
        .containsExactly("partners/acme/a", "partners/acme/b/");
  }

  private static List<String> rows(Http http, String query) {
    return http.get("/files?" + query).is(200).lines().stream()
        .map(row -> row.path("name").asString(row.path("prefix").asString("")))
        .toList();
  }

  @Test
  void aJwtMayHaveSeveralInboxes() throws Exception {
    Http both =
        service
            .http()
            .as(issuer.sign(issuer.claims("app-7", "hashdrop:acme:write hashdrop:bolt:write")));
    byte[] file = Bytes.fresh(10);
    assertThat(both.put("/uploads/a.txt", file).problem(400, "bad-parameter")).contains("?inbox=");
    both.put("/uploads/a.txt?inbox=bolt", file).is(200);
    both.put("/files/partners/acme/b.txt", Bytes.fresh(10)).is(200);
    both.post("/upload?inbox=acme", chunk("c.txt", 0, file)).is(200);
    assertThat(both.post("/upload?inbox=bolt", chunk("c.txt", 1, file)).get("complete"))
        .isEqualTo("false");
    assertThat(rows(both, "")).containsExactly("bolt/a.txt", "partners/acme/b.txt");
    assertThat(hook.dataOf(file).get("by").asString()).isEqualTo("app-7");
  }

  @Test
  void eventsCarryTheNamedFieldsAsText() {
    String note = "${body} {{x}} \"é\"\r\n" + "n".repeat(6000);
    byte[] byForm = Bytes.fresh(10);
    byte[] byChunks = Bytes.fresh(10);
    byte[] byTus = Bytes.fresh(10);
    acme.post(
            "/uploads",
            new Form()
                .field("order", 7)
                .field("other", "x")
                .file("upload", "a", byForm)
                .field("note", note)
                .field("order", 8))
        .is(200);
    acme.post("/upload", chunk("b", 0, byChunks).field("order", 9)).is(200);
    acme.post("/upload", chunk("b", 1, byChunks).field("order", 9)).is(200);
    Tus tus = new Tus(root);
    tus.resume(
        tus.create(10, "Upload-Metadata", Tus.pair("order", "10") + "," + Tus.pair("other", "x")),
        byTus);
    assertThat(hook.dataOf(byForm).get("fields").toString())
        .isEqualTo(Json.write(new TreeMap<>(Map.of("order", "7,8", "note", note)).descendingMap()));
    assertThat(hook.dataOf(byChunks).get("fields")).hasToString("{\"order\":\"9\"}");
    assertThat(hook.dataOf(byTus).get("fields")).hasToString("{\"order\":\"10\"}");
    assertThat(hook.dataOf(byTus).has("inbox")).isFalse();
  }

  @Test
  void fieldsPastTheirLimitAreRefusedAndOthersAreNotCounted() {
    Function<Integer, Answer> send =
        size ->
            acme.post(
                "/uploads",
                new Form()
                    .file("upload", "a", Bytes.fresh(10))
                    .field("other", "x".repeat(99_000))
                    .field("note", "n".repeat(size)));
    assertThat(send.apply(16_381).problem(400, "bad-parameter")).contains("16 KiB", "\"note\"");
    assertNothingIsStored();
    send.apply(16_380).is(200);
  }

  @Test
  void onlyGeneralReadersSeeTheDetailsOfHealth() {
    assertThat(
            service
                .http()
                .as("reader")
                .get("/actuator/health")
                .json()
                .at("/components/folders/details"))
        .hasSize(1);
    for (Http other : List.of(acme, service.http())) {
      assertThat(other.get("/actuator/health").is(200).json().has("components")).isFalse();
    }
  }
}
