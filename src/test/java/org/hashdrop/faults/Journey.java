package org.hashdrop.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.sshd.sftp.common.SftpException;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.CheckedInbox;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.SftpLogin;
import org.hashdrop.testing.Tus;

/** One file on its way in, with a client that goes on from where it was after a failure. */
final class Journey {
  enum Way {
    FORM,
    RAW,
    DIGEST,
    NAMED,
    TUS,
    CHUNKS,
    SFTP,
    SFTP_RENAMED,
    DROP
  }

  private static final int PIECES = 3;

  final Way way;
  final int size;
  final String name;
  final String key;

  private final boolean inInbox;
  private final String filename;
  private final long seed;
  private final Path dropDir;
  private final int sftpPort;
  private volatile boolean receipted;
  private volatile boolean dropped;
  private String tusUpload;
  private int piecesSent;
  private int reportedOffset;

  /** A file for the inbox meets a check, has a new grant at each try, and is compressed if raw. */
  Journey(Way way, int size, long seed, boolean inInbox, Path dropDir, int sftpPort) {
    this.inInbox = inInbox || way == Way.SFTP || way == Way.SFTP_RENAMED;
    this.sftpPort = sftpPort;
    this.way = way;
    this.size = size;
    this.seed = seed;
    this.dropDir = dropDir;
    filename = "file" + Long.toHexString(seed) + "x.bin";
    name = (this.inInbox ? CheckedInbox.PREFIX : "") + filename;
    key = Bytes.sha256(bytes()) + ".bin";
  }

  byte[] bytes() {
    return Bytes.of(size, seed);
  }

  boolean isNamed() {
    return inInbox || way == Way.NAMED || way == Way.CHUNKS || way == Way.DROP;
  }

  /** A dropped file counts as acknowledged from the moment it leaves its place. */
  boolean isAcknowledged() {
    return receipted || (dropped && !Files.exists(dropDir.resolve(name)));
  }

  boolean hasEnded() {
    return receipted || (dropped && Files.exists(dropDir.resolve(".done").resolve(name)));
  }

  /** Goes on until the file is stored or an answer says to come back later. */
  void advance(Http anonymous) throws IOException {
    Http http = CheckedInbox.clientFor(name, anonymous);
    if (isAcknowledged()) {
      return;
    }
    byte[] file = bytes();
    switch (way) {
      case FORM -> take(http.post("/uploads", new Form().file("upload", filename, file)));
      case RAW -> take(http.putChunked("/uploads/" + filename, new ByteArrayInputStream(file)));
      case DIGEST ->
          take(http.put("/uploads/" + filename, file, "Repr-Digest", Bytes.reprDigest(file)));
      case NAMED ->
          take(
              inInbox
                  ? http.put("/files/" + name, Bytes.gzip(file), "Content-Encoding", "gzip")
                  : http.put("/files/" + name, file));
      case TUS -> sendByTus(new Tus(http), file);
      case CHUNKS -> sendChunks(http, file);
      case SFTP, SFTP_RENAMED -> sendBySftp(file);
      case DROP -> drop(file);
    }
  }

  /** Asserts that an answer is either {@code status} or a proper 503. */
  static boolean succeeded(Answer answer, int status) {
    if (answer.status() == 503) {
      assertThat(answer.header("Retry-After")).isNotNull();
      return false;
    }
    answer.is(status);
    return true;
  }

  private void take(Answer answer) {
    if (succeeded(answer, 200)) {
      assertThat(answer.get("key")).as("the receipt of %s", this).isEqualTo(key);
      assertThat(answer.json().get("size").asInt()).isEqualTo(size);
      receipted = true;
    }
  }

  private void sendByTus(Tus tus, byte[] file) {
    if (tusUpload == null) {
      Answer created =
          tus.post(
              "Upload-Length",
              Integer.toString(size),
              "Upload-Metadata",
              Tus.pair("filename", filename));
      if (!succeeded(created, 201)) {
        return;
      }
      tusUpload = created.header("Location");
    }
    Answer answer = tus.head(tusUpload);
    for (int status = 200; succeeded(answer, status); status = 204) {
      int offset = Integer.parseInt(answer.header("Upload-Offset"));
      assertThat(offset).as("an offset is never taken back").isGreaterThanOrEqualTo(reportedOffset);
      reportedOffset = offset;
      if (offset == size) {
        assertThat(answer.header("Content-Location")).isEqualTo("/uploads/" + key);
        receipted = true;
        return;
      }
      answer = tus.patch(tusUpload, file, offset, Math.min(size, offset + size / PIECES + 1));
    }
  }

  private void sendChunks(Http http, byte[] file) {
    for (; piecesSent < PIECES; piecesSent++) {
      Answer answer =
          http.post(
              "/upload",
              new Form()
                  .field("fileName", filename)
                  .field("chunkNumber", piecesSent)
                  .field("totalChunks", PIECES)
                  .file(
                      "chunk",
                      "blob",
                      Arrays.copyOfRange(
                          file, size * piecesSent / PIECES, size * (piecesSent + 1) / PIECES)));
      if (!succeeded(answer, 200)) {
        return;
      }
      boolean last = piecesSent == PIECES - 1;
      assertThat(answer.json().get("complete").asBoolean())
          .as("%s is complete", this)
          .isEqualTo(last);
      if (last) {
        take(answer);
      }
    }
  }

  private void sendBySftp(byte[] file) throws IOException {
    try (SftpLogin login = CheckedInbox.logIn(sftpPort)) {
      if (way == Way.SFTP) {
        login.put(filename, file);
      } else {
        login.putAndRename(filename, file);
      }
      receipted = true;
    } catch (SftpException refusal) {
      assertThat(refusal).hasMessageMatching(SftpLogin.FAULT_OF_THE_STORE);
    }
  }

  private void drop(byte[] file) throws IOException {
    if (!dropped) {
      Files.createDirectories(dropDir.resolve(name).getParent());
      Files.move(Files.write(dropDir.resolve(name + ".part"), file), dropDir.resolve(name));
      dropped = true;
    }
  }

  @Override
  public String toString() {
    return way + " upload of " + size + " bytes, " + name;
  }
}
