package org.hashdrop.model;

import static org.assertj.core.api.Assertions.assertThat;

import org.hashdrop.testing.Answer;
import org.hashdrop.testing.CheckedInbox;
import org.hashdrop.testing.Tus;

/** A tus upload in a few PATCHes, each to any node. */
final class TusClient implements Client {
  /** The model does not follow this name, since a repeated commit keeps its first date. */
  static final String IN_INBOX = CheckedInbox.PREFIX + "a.bin";

  private final World world;
  private final Sample sample;
  private final String name;
  private String upload;
  private boolean sentAll;
  private int lossesAtStart;

  TusClient(World world) {
    this.world = world;
    this.sample = world.anySample();
    this.name = world.random.nextBoolean() ? "a.bin" : IN_INBOX;
  }

  @Override
  public boolean step() {
    Tus tus = new Tus(world.anyNodeFor(name));
    if (upload == null) {
      lossesAtStart = world.losses();
      Answer created =
          tus.post(
              "Upload-Length",
              "" + sample.bytes.length,
              "Upload-Metadata",
              Tus.pair("filename", "a.bin") + "," + Tus.pair("filetype", world.anyType()));
      upload = created.status() == 503 ? null : created.is(201).header("Location");
      return true;
    }
    boolean sentAllBefore = sentAll;
    Answer answer = tus.head(upload);
    if (answer.status() == 200 && !isFinished(answer)) {
      int offset = Integer.parseInt(answer.header("Upload-Offset"));
      int end = Math.min(sample.bytes.length, offset + sample.bytes.length / 2 + 1);
      sentAll |= end == sample.bytes.length;
      answer = tus.patch(upload, sample.bytes, offset, end);
    }
    if (answer.status() == 404 || answer.status() == 410) {
      assertThat(sentAllBefore || world.losses() > lossesAtStart)
          .as("%s is gone for no reason", this)
          .isTrue();
      return false;
    }
    assertThat(answer.status()).as(answer.text()).isIn(200, 204, 503);
    if (isFinished(answer) && sentAllBefore) {
      world.model.acknowledgedAgain(sample, answer.header("Content-Location"), null);
    } else if (isFinished(answer)) {
      world.model.acknowledged(sample, answer.header("Content-Location"), null);
    }
    return !isFinished(answer);
  }

  private boolean isFinished(Answer answer) {
    return answer.status() < 300
        && ("" + sample.bytes.length).equals(answer.header("Upload-Offset"));
  }

  /** As a client does that has remembered the upload's URL. */
  @Override
  public void repeatLate() {
    step();
  }

  @Override
  public String toString() {
    return "tus upload of " + sample + " as " + name;
  }
}
