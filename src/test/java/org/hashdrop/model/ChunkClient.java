package org.hashdrop.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.CheckedInbox;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Widget;

/** A file in four chunks, in our own dialect or a widget's. A chunk that gets 503 is sent again. */
final class ChunkClient implements Client {
  private static final int TOTAL = 4;

  enum Kind {
    BARE,
    HASH_ON_LAST,
    HASH_ON_ALL,
    ANOTHER_FILES_HASH,
    UPLOAD_ID,
    DROPZONE,
    RESUMABLE,
    PLUPLOAD
  }

  private final World world;
  private final Kind kind;
  private final Sample sample;
  private final Sample declared;
  private final String name;
  private final Widget.Attempt attempt;
  private final List<Integer> order = new ArrayList<>(List.of(0, 1, 2, 3));
  private final int lossesAtStart;
  private int sent;
  private boolean probed;
  private boolean receipted;

  ChunkClient(World world) {
    this.world = world;
    this.kind = world.any(List.of(Kind.values()));
    this.sample = world.anySample();
    this.declared =
        kind == Kind.ANOTHER_FILES_HASH
            ? world.any(world.samples.stream().filter(other -> !other.equals(sample)).toList())
            : sample;
    this.name = world.anyName();
    this.attempt =
        new Widget.Attempt(
            CheckedInbox.filename(name),
            TOTAL,
            sample.bytes.length,
            "id" + world.random.nextLong());
    this.lossesAtStart = world.losses();
    if (hasId()) {
      Collections.shuffle(order, world.random);
    }
  }

  private boolean hasId() {
    return kind == Kind.UPLOAD_ID || kind == Kind.DROPZONE || kind == Kind.ANOTHER_FILES_HASH;
  }

  private Widget widget() {
    return kind.compareTo(Kind.DROPZONE) >= 0 ? Widget.valueOf(kind.name()) : null;
  }

  /** Two such clients at once are one of the cases that the protocols cannot tell apart. */
  boolean isConfusableWith(Client other) {
    return other instanceof ChunkClient chunks
        && !hasId()
        && !chunks.hasId()
        && widget() == chunks.widget()
        && name.equals(chunks.name);
  }

  @Override
  public boolean step() {
    boolean goesOn = sendNext();
    if (!goesOn && !receipted) {
      abandon();
    }
    return goesOn;
  }

  /**
   * An attempt with no id that has lost its first chunks leaves gaps which the next one would fill.
   * Nothing can tell that from one upload out of order, so here such remains expire first.
   */
  @Override
  public void abandon() {
    if (!hasId() && world.losses() > lossesAtStart) {
      world.store.age(World.SWEEP_AGE.plusMinutes(1));
      world.sweep(() -> {});
    }
  }

  private boolean sendNext() {
    int number = order.get(sent);
    if (kind == Kind.RESUMABLE && !probed) {
      world.store.clearFaults();
      world.anyNodeFor(name).get("/upload" + Widget.RESUMABLE.query(attempt, number)).is(204);
      probed = true;
      return true;
    }
    Answer answer = send(number);
    if (answer.status() == 503) {
      world.model.mayHaveNamed(sample, name);
      return true;
    }
    if (answer.status() == 422 || answer.status() == 409) {
      assertThat(kind).as(answer.text()).isNotIn(Kind.UPLOAD_ID, Kind.DROPZONE, Kind.RESUMABLE);
      return false;
    }
    probed = false;
    sent++;
    if (answer.is(200).get("complete").equals("true")) {
      assertThat(declared).as("the content whose hash was declared").isEqualTo(sample);
      receipted = world.settle(answer, sample, name);
    } else if (sent == TOTAL && (hasId() || widget() != null)) {
      assertThat(world.losses())
          .as("%s has sent all, and has no receipt", this)
          .isGreaterThan(lossesAtStart);
    }
    return !receipted && sent < TOTAL;
  }

  private Answer send(int number) {
    byte[] chunk = Widget.chunk(sample.bytes, number, TOTAL);
    if (widget() != null) {
      return widget().send(world.anyNodeFor(name), "/upload", attempt, number, chunk);
    }
    Form form =
        new Form()
            .field("fileName", attempt.name())
            .field("chunkNumber", number)
            .field("totalChunks", TOTAL);
    if (hasId()) {
      form.field("uploadId", attempt.uuid());
    }
    if (kind == Kind.HASH_ON_ALL
        || kind == Kind.ANOTHER_FILES_HASH
        || (kind == Kind.HASH_ON_LAST && number == TOTAL - 1)) {
      form.field("sha256", declared.sha256);
    }
    return world.anyNodeFor(name).post("/upload", form.file("chunk", "blob", chunk));
  }

  /**
   * Only a repeat that says whose it is, by an id or a hash, can always be told from a new chunk.
   */
  @Override
  public void repeatLate() {
    if (!receipted || !(hasId() || kind == Kind.HASH_ON_LAST || kind == Kind.HASH_ON_ALL)) {
      return;
    }
    Answer answer = send(order.get(sent - 1));
    if (answer.status() == 503) {
      world.model.mayHaveNamed(sample, name);
    } else if (answer.status() == 422) {
      world.noteLoss();
    } else if (answer.is(200).get("complete").equals("true")) {
      world.model.acknowledgedAgain(sample, answer.get("url"), name);
    }
  }

  @Override
  public String toString() {
    return kind + " chunks of " + sample + " to " + name + ", " + sent + " sent of " + order;
  }
}
