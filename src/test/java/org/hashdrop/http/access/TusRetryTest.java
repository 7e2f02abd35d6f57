package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A tus upload whose file is committed, but whose receipt is not saved at first. */
class TusRetryTest extends OnInboxService {
  @ParameterizedTest
  @CsvSource({
    "acme,a.csv,0",
    "acme,a.csv,50",
    "acme,a.bin,50",
    "checked,a.csv,50",
    "checked,a.csv,0"
  })
  void theRetryFinishesItWithOneVersion(String token, String filename, int size) {
    Tus tus = new Tus(service.http(), token);
    byte[] file = Bytes.utf8("é".repeat(size));
    String upload =
        tus.post("Upload-Defer-Length", "1", "Upload-Metadata", Tus.pair("filename", filename))
            .is(201)
            .header("Location");
    store.inject(
        Op.PUT_OBJECT, Fault.ERROR_500, Integer.MAX_VALUE, key -> key.endsWith("/receipt"));
    tus.patch(upload, file, 0, file.length, "Upload-Length", "" + file.length).is(503);
    store.clearFaults();

    Answer receipt = tus.get(upload).is(200);

    assertHolds(receipt.get("name"), file);
    assertThat(store.keys("names/")).hasSize(1);
    assertThat(receipt.get("contentType"))
        .isEqualTo(hook.dataOf(file).get("contentType").asString());
    assertThat(hook.accepted().stream().map(request -> request.event().get("id")).distinct())
        .hasSize(1);
  }

  @Test
  void contentThatWasDeletedMeanwhileIsGone() {
    Tus tus = new Tus(service.http(), "checked");
    byte[] file = Bytes.fresh(50);
    String upload = tus.create(50);
    store.inject(
        Op.PUT_OBJECT, Fault.ERROR_500, Integer.MAX_VALUE, key -> key.endsWith("/receipt"));
    tus.patch(upload, file, 0, 50).is(503);
    store.clearFaults();
    store.remove(Bytes.sha256(file));

    tus.head(upload).is(410);
  }
}
