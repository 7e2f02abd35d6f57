package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import org.hashdrop.activity.Actor;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Provenance;
import org.hashdrop.ingest.GrantTerms;
import org.hashdrop.ingest.Intake;
import org.hashdrop.ingest.Naming;
import org.hashdrop.ingest.Upload;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.resumable.ChunkTerms;
import org.hashdrop.resumable.ChunkUploads;
import org.hashdrop.resumable.ChunkedFile;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Grants;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.Widget;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A page replaces its grant while a file is under way. */
class GrantRenewalTest extends OnInboxService {
  private final byte[] file = Bytes.fresh(100);
  private final Widget.Attempt attempt =
      new Widget.Attempt("a.bin", 4, 100, UUID.randomUUID().toString());

  private Answer send(Widget widget, String grant, int number) {
    return widget.send(
        service.http().as(grant), "/uploads", attempt, number, Widget.chunk(file, number, 4));
  }

  private static String grant(String subject, String prefix) {
    return subject == null
        ? Grants.of("upload", "prefix", prefix)
        : Grants.of("upload", "prefix", prefix, "sub", subject);
  }

  @ParameterizedTest
  @EnumSource
  void withTheSameSubjectAndPrefixTheFileIsStored(Widget widget) {
    for (int number = 0; number < 4; number++) {
      send(widget, grant("anna", "u/"), number).is(200);
    }

    assertHolds("u/a.bin", file);
  }

  @ParameterizedTest
  @CsvSource({
    "DROPZONE,,,u/",
    "DROPZONE,anna,ben,u/",
    "DROPZONE,anna,anna,v/",
    "RESUMABLE,,,u/",
    "FLOW,anna,ben,u/",
    "PLUPLOAD,,,u/"
  })
  void otherwiseTheWidgetSeesAFailure(Widget widget, String before, String after, String prefix) {
    String first = grant(before, "u/");
    String second = grant(after, prefix);
    send(widget, first, 0).is(200);
    send(widget, first, 1).is(200);
    send(widget, second, 2);

    send(widget, second, 3).problem(409, "offset-conflict");
    assertNothingIsStored();
  }

  @ParameterizedTest
  @EnumSource
  void twoSendersOfOneFileDoNotHinderEachOther(Widget widget) {
    List<String> grants = List.of(grant(null, "u/"), grant(null, "u/"));
    for (int number = 0; number < 4; number++) {
      for (String grant : grants) {
        Widget.Attempt own = new Widget.Attempt("a.bin", 4, 100, Bytes.sha256(Bytes.utf8(grant)));
        widget
            .send(service.http().as(grant), "/uploads", own, number, Widget.chunk(file, number, 4))
            .is(200);
      }
    }

    assertThat(store.keys("names/")).hasSize(2);
  }

  @Test
  void tusGoesOnForTheSameSubjectAndPrefixAlone() {
    Supplier<Tus> anna = () -> new Tus(service.http(), grant("anna", "u/"));
    String partial = anna.get().create(100, "Upload-Concat", "partial");
    for (String other : List.of(grant("ben", "u/"), grant("anna", "v/"), grant(null, "u/"))) {
      new Tus(service.http(), other).head(partial).is(403);
    }

    anna.get().resume(partial, file);
    anna.get()
        .post("Upload-Concat", "final;" + partial, "Upload-Metadata", Tus.pair("filename", "a"))
        .is(201);

    assertHolds("u/a", file);
  }

  @Test
  void aFileOfTwoChunksFailsVisiblyToo() {
    Widget.Attempt small = new Widget.Attempt("a.bin", 2, 100, "");
    Widget.FLOW
        .send(service.http().as(grant(null, "u/")), "/uploads", small, 0, Widget.chunk(file, 0, 2))
        .is(200);

    Widget.FLOW
        .send(service.http().as(grant(null, "u/")), "/uploads", small, 1, Widget.chunk(file, 1, 2))
        .is(409);
  }

  @Test
  void aFinishedFileCanBeSentAgainInAnyOrderWithAnotherGrant() {
    for (List<Integer> order : List.of(List.of(0, 1, 2, 3), List.of(3, 2, 1, 0))) {
      String grant = grant(null, "u/");
      order.forEach(number -> send(Widget.FLOW, grant, number).is(200));
    }

    assertThat(store.keys("names/")).hasSize(2);
  }

  @Test
  void chunksThatAnEarlierReleaseKeptUnderTheGrantItselfGoOn() {
    String grant = grant("anna", "u/");
    UploadTerms terms =
        new UploadTerms(
            new Provenance(null, null, "anna", null, null, null),
            new Naming(Naming.Rule.PREFIXED, "u/"),
            Long.MAX_VALUE,
            List.of(),
            true,
            false,
            Actor.SERVICE,
            GrantTerms.NONE);
    String owner = "grant:" + Bytes.sha256(Bytes.utf8(grant)).substring(0, 32);
    Upload first = new Upload("chunks").withFragment(true);
    service.bean(Intake.class).receive(first, new ByteArrayInputStream(Widget.chunk(file, 0, 2)));
    service
        .bean(ChunkUploads.class)
        .accept(
            new ChunkedFile(owner, new FileName("a"), 2, "", null, ChunkTerms.USUAL, terms),
            0,
            first);

    service.http().as(grant).post("/upload", chunk("a", 1, file)).is(200);

    assertHolds("u/a", file);
  }
}
