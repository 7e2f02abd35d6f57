package org.hashdrop.sftp;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.sftp.common.SftpConstants;
import org.hashdrop.names.Version;
import org.jspecify.annotations.Nullable;

/** The attributes of a file or folder, as they are sent to a client. */
record FileFacts(String name, boolean folder, long size, Instant modified) {
  private static final DateTimeFormatter RECENT =
      DateTimeFormatter.ofPattern("MMM ppd HH:mm", Locale.US).withZone(ZoneOffset.UTC);
  private static final DateTimeFormatter OLD =
      DateTimeFormatter.ofPattern("MMM ppd  yyyy", Locale.US).withZone(ZoneOffset.UTC);

  static FileFacts ofFile(long size, Instant modified) {
    return new FileFacts("", false, size, modified);
  }

  /** A folder has no date of its own. */
  static FileFacts ofFolder() {
    return new FileFacts("", true, 0, Instant.now());
  }

  static FileFacts of(@Nullable Version version) {
    return version == null ? ofFolder() : ofFile(version.size(), version.modified());
  }

  FileFacts named(String shown) {
    return new FileFacts(shown, folder, size, modified);
  }

  void putAttributes(Buffer message) {
    message.putInt(
        SftpConstants.SSH_FILEXFER_ATTR_SIZE
            | SftpConstants.SSH_FILEXFER_ATTR_PERMISSIONS
            | SftpConstants.SSH_FILEXFER_ATTR_ACMODTIME);
    message.putLong(size);
    message.putInt(folder ? SftpConstants.S_IFDIR | 0755 : SftpConstants.S_IFREG | 0644);
    message.putUInt(modified.getEpochSecond());
    message.putUInt(modified.getEpochSecond());
  }

  /** Its name, its line as {@code ls -l} would print it, and its attributes. */
  void putEntry(Buffer message, String owner) {
    boolean recent = modified.isAfter(Instant.now().minus(Duration.ofDays(182)));
    message.putString(name);
    message.putString(
        String.format(
            Locale.ROOT,
            "%s    1 %-8s %-8s %8d %s %s",
            folder ? "drwxr-xr-x" : "-rw-r--r--",
            owner,
            owner,
            size,
            (recent ? RECENT : OLD).format(modified),
            name));
    putAttributes(message);
  }
}
