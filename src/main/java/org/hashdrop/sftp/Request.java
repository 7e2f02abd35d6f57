package org.hashdrop.sftp;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.buffer.BufferUtils;
import org.apache.sshd.common.util.buffer.ByteArrayBuffer;
import org.apache.sshd.sftp.common.SftpConstants;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;

/** One request of SFTP version 3. Its fields are read in order, and it is answered once. */
final class Request {
  /** The length of the header: the request's type and id. */
  static final int HEADER = 5;

  final int type;
  private final int id;
  private final Client client;
  private final ByteBuffer fields;

  Request(Client client, ByteBuffer message) {
    this.client = client;
    fields = message;
    type = fields.get() & 0xff;
    id = fields.getInt();
  }

  int length() {
    return fields.capacity();
  }

  int readInt() {
    return require(Integer.BYTES).getInt();
  }

  /** An offset or a size. */
  long readLong() {
    long value = require(Long.BYTES).getLong();
    if (value < 0) {
      throw malformed();
    }
    return value;
  }

  /** A view of the request's own bytes, which is valid until the request is answered. */
  ByteBuffer readBytes() {
    int count = readInt();
    ByteBuffer bytes = require(count).slice().limit(count);
    fields.position(fields.position() + count);
    return bytes;
  }

  /** The protocol names no charset, and old Windows clients send their own. */
  String readText() {
    ByteBuffer view = readBytes();
    byte[] bytes = new byte[view.remaining()];
    view.get(bytes);
    return FileNames.decode(bytes);
  }

  InboxPath readPath() {
    return InboxPath.of(readText());
  }

  /** The size among a file's attributes. Owners, modes and times are not kept. */
  OptionalLong readSize() {
    return (readInt() & SftpConstants.SSH_FILEXFER_ATTR_SIZE) == 0
        ? OptionalLong.empty()
        : OptionalLong.of(readLong());
  }

  private ByteBuffer require(int count) {
    if (count < 0 || count > fields.remaining()) {
      throw malformed();
    }
    return fields;
  }

  private static ProblemException malformed() {
    return Problem.BAD_REQUEST.because("The SFTP request is malformed.");
  }

  void answerOk() {
    answerStatus(SftpConstants.SSH_FX_OK, "Success");
  }

  void answerEnd() {
    answerStatus(SftpConstants.SSH_FX_EOF, "End of file");
  }

  /** Sends the failure's status, and also shows the reason in clients that hide the status text. */
  void answerFailure(ProblemException failure) {
    if (failure.problem() != Problem.NOT_FOUND) {
      client.explain(failure.detail());
    }
    answerFailureAgain(failure);
  }

  void answerFailureAgain(ProblemException failure) {
    answerStatus(
        switch (failure.problem()) {
          case NOT_FOUND -> SftpConstants.SSH_FX_NO_SUCH_FILE;
          case FORBIDDEN -> SftpConstants.SSH_FX_PERMISSION_DENIED;
          case METHOD_NOT_ALLOWED -> SftpConstants.SSH_FX_OP_UNSUPPORTED;
          default -> SftpConstants.SSH_FX_FAILURE;
        },
        failure.detail());
  }

  private void answerStatus(int status, String text) {
    answer(
        SftpConstants.SSH_FXP_STATUS,
        message -> {
          message.putInt(status);
          message.putString(text);
          message.putString("en");
        });
  }

  void answerHandle(String handle) {
    answer(SftpConstants.SSH_FXP_HANDLE, message -> message.putString(handle));
  }

  void answerAttributes(FileFacts file) {
    answer(SftpConstants.SSH_FXP_ATTRS, file::putAttributes);
  }

  void answerNames(List<FileFacts> files, String owner) {
    answer(
        SftpConstants.SSH_FXP_NAME,
        message -> {
          message.putInt(files.size());
          files.forEach(file -> file.putEntry(message, owner));
        });
  }

  void answerData(byte[] bytes) {
    Buffer message = begin(SftpConstants.SSH_FXP_DATA, id, bytes.length);
    message.putBytes(bytes);
    send(message);
  }

  /** Responds to INIT. This response has a version where all others have a request id. */
  void answerVersion(String... extensions) {
    Buffer message = begin(SftpConstants.SSH_FXP_VERSION, SftpConstants.SFTP_V3, 0);
    for (String extension : extensions) {
      message.putString(extension);
      message.putString("1");
    }
    send(message);
  }

  /**
   * Announces the server's limits, so that OpenSSH sends larger blocks and needs fewer responses.
   */
  void answerLimits() {
    answer(
        SftpConstants.SSH_FXP_EXTENDED_REPLY,
        message -> {
          message.putLong(SftpChannel.LARGEST_MESSAGE);
          message.putLong(client.bestBlock());
          message.putLong(client.bestBlock());
          message.putLong(SftpSession.MOST_HANDLES);
        });
  }

  private void answer(int answerType, Consumer<Buffer> content) {
    Buffer message = begin(answerType, id, 0);
    content.accept(message);
    send(message);
  }

  private static Buffer begin(int answerType, int idOrVersion, int expectedBytes) {
    Buffer message = new ByteArrayBuffer(expectedBytes + 64, false);
    message.putInt(0);
    message.putByte((byte) answerType);
    message.putInt(idOrVersion);
    return message;
  }

  private void send(Buffer message) {
    BufferUtils.updateLengthPlaceholder(message, 0);
    client.answer(fields, message);
  }
}
