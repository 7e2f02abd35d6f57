package org.hashdrop.resumable;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import org.hashdrop.resumable.chunks.ChunkAttempt;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Widget;
import org.hashdrop.testing.Widget.Attempt;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the real widgets in e2e/ do not easily do: fail, start over and collide. */
class WidgetTest extends TwoNodes {
  private final byte[] file = Bytes.fresh(400);
  private final Attempt attempt = new Attempt("März.bin", 4, 400, "one");

  private static Http node(int turn) {
    return inTurn(turn).http().as(TOKEN);
  }

  private Answer send(Widget widget, String path, byte[] content, int... numbers) {
    Answer last = null;
    for (int number : numbers) {
      if (last != null) {
        assertThat(last.is(200).get("complete"))
            .as("complete before chunk %d", number)
            .isEqualTo("false");
      }
      if (widget.probes()) {
        node(number).get(path + widget.query(attempt, number)).is(204);
      }
      last = widget.send(node(number), path, attempt, number, Widget.chunk(content, number, 4));
    }
    return last;
  }

  private static void assertStored(Answer answer, byte[] content) {
    assertThat(store.bytes(answer.is(200).get("key"))).isEqualTo(content);
    assertThat(answer.get("filename")).isEqualTo("März.bin");
  }

  @ParameterizedTest
  @EnumSource
  void onlyUploadRecordsANameAndALostAnswerIsGivenAgain(Widget widget) {
    assertStored(send(widget, "/uploads", file, 0, 1, 2, 3), file);
    assertThat(store.keys("names/")).isEmpty();

    assertStored(send(widget, "/upload", file, 0, 1, 2, 3), file);
    assertStored(widget.send(node(0), "/upload", attempt, 3, Widget.chunk(file, 3, 4)), file);

    assertThat(store.keys("names/")).hasSize(1);
    assertThat(contentKeys()).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"RESUMABLE", "FLOW", "PLUPLOAD"})
  void aChunkMayBeTheWholeBody(Widget widget) {
    Answer last = null;
    for (int number = 0; number < 4; number++) {
      last =
          node(number)
              .send(
                  "POST", "/upload" + widget.query(attempt, number), Widget.chunk(file, number, 4))
              .is(200);
    }

    assertStored(last, file);
  }

  @ParameterizedTest
  @EnumSource(names = {"DROPZONE", "RESUMABLE", "FLOW"})
  void aWrongTotalSizeIsRefusedOnEachTry(Widget widget) {
    byte[] shorter = Arrays.copyOf(file, 396);

    assertThat(send(widget, "/upload", shorter, 0, 1, 2, 3).problem(400, "incomplete-body"))
        .contains("396", "400");
    widget.send(node(0), "/upload", attempt, 3, Widget.chunk(shorter, 3, 4)).is(400);

    assertThat(contentKeys()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"DROPZONE, 413", "FLOW, 413", "RESUMABLE, 400"})
  void aFileThatIsTooLargeIsRefusedAtOnceWithAStatusThatEndsTheRetries(Widget widget, int status) {
    Answer answer = widget.send(node(0), "/upload", new Attempt("a", 4, 1L << 30, "one"), 0, file);

    assertThat(answer.is(status).get("detail")).contains("UPLOAD_MAX_SIZE");
    assertThat(store.keys()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"RESUMABLE", "FLOW"})
  void aChangedFileOfTheSameSizeIsNotMixedWithAnAbandonedOrFinishedOne(Widget widget) {
    byte[] changed = Bytes.withFlippedBit(file, 399);
    send(widget, "/upload", file, 0, 1, 3).is(200);

    assertStored(send(widget, "/upload", changed, 0, 2, 1, 3), changed);
    assertStored(send(widget, "/upload", file, 1, 0, 2, 3), file);
  }

  @Test
  void afterAPauseTheOldChunksAreGoneEvenIfTheirProbesAreOvertaken() throws InterruptedException {
    byte[] changed = Bytes.withFlippedBit(file, 150);
    send(Widget.FLOW, "/upload", file, 0, 1, 3).is(200);
    TimeUnit.MICROSECONDS.sleep(ChunkAttempt.PAUSE_MICROS);

    assertStored(send(Widget.FLOW, "/upload", changed, 0, 2, 3, 1), changed);
  }

  @Test
  void aProbeCostsOnlyTheChunkThatWillBeSentAgain() {
    send(Widget.RESUMABLE, "/upload", file, 0, 1, 2).is(200);
    // A second tab, a few chunks behind.
    send(Widget.RESUMABLE, "/upload", file, 0, 1).is(200);

    assertStored(send(Widget.RESUMABLE, "/upload", file, 3), file);
  }

  @Test
  void anyChunkThatIsSentAgainRepeatsAFailedAssembly() {
    send(Widget.FLOW, "/upload", file, 0, 1, 2).is(200);
    store.inject(Op.GET_OBJECT, Fault.ERROR_500, 100);
    send(Widget.FLOW, "/upload", file, 3).is(503);
    store.clearFaults();

    assertStored(Widget.FLOW.send(node(0), "/upload", attempt, 1, Widget.chunk(file, 1, 4)), file);
  }

  @Test
  void dropzoneMayScaleAnImageAfterTakingItsSize() {
    IntFunction<Answer> sendChunk =
        number -> {
          Form form = new Form().field("dzchunksize", 300);
          Widget.DROPZONE.fields(new Attempt("a.jpg", 2, 9000, "one"), number).forEach(form::field);
          return node(0)
              .post(
                  "/uploads",
                  form.file(
                      "file", "a.jpg", Arrays.copyOfRange(file, number * 300, 300 + number * 100)));
        };

    sendChunk.apply(0).is(200);

    assertThat(store.bytes(sendChunk.apply(1).is(200).get("key"))).isEqualTo(file);
  }

  @Test
  void pluploadsLastChunkFailsUnlessTheFileIsWhole() {
    send(Widget.PLUPLOAD, "/upload", file, 0, 1).is(200);
    send(Widget.PLUPLOAD, "/upload", Bytes.fresh(400), 0).is(200);

    assertThat(send(Widget.PLUPLOAD, "/upload", file, 2, 3).problem(409, "offset-conflict"))
        .contains("send it again");

    assertStored(send(Widget.PLUPLOAD, "/upload", file, 0, 1, 2, 3), file);
  }

  @Test
  void aNumberedChunkMayBeDigitsInAFieldWithNoFilename() {
    Form form =
        new Form()
            .field("fileName", "März.bin")
            .field("chunk", "12")
            .field("chunkNumber", 0)
            .field("totalChunks", 1);

    assertStored(node(0).post("/upload", form), Bytes.utf8("12"));
  }
}
