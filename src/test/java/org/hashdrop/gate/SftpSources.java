package org.hashdrop.gate;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.sshd.sftp.common.SftpException;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.SftpLogin;

/** The ways in which a file gets its name by SFTP. */
final class SftpSources {
  static final String RENAME = "SFTP rename of a stored file";

  private SftpSources() {}

  static List<Source> all() {
    return List.of(
        sftp("SFTP", "sftp-server", (login, file) -> login.put(file.filename(), file.bytes())),
        sftp(
            "SFTP with a temporary name",
            "TemporaryFiles",
            (login, file) -> {
              login.put("upload.filepart", file.bytes());
              login.sftp.rename("upload.filepart", file.filename());
            }),
        sftp(
            RENAME,
            "StoredFiles",
            (login, file) -> {
              // The general token is exempt from the rules that the rename then meets.
              Http general = file.site().service.http().as("general");
              String key =
                  general
                      .put("/files/" + file.inbox() + "/first.bin", file.bytes())
                      .is(200)
                      .get("key");
              file.site().hook.dataOf(file.bytes());
              file.site().hook.reset();
              try {
                login.sftp.rename("first.bin", file.filename());
              } finally {
                file.site()
                    .service
                    .http()
                    .as("admin")
                    .delete("/files/" + file.inbox() + "/first.bin");
                file.site().store.remove(key);
              }
            }));
  }

  private interface SftpSteps {
    void run(SftpLogin login, Parcel file) throws IOException;
  }

  private static Source sftp(String title, String covers, SftpSteps steps) {
    return new Source(
        title,
        Set.of(Sender.INBOX_TOKEN),
        Set.of(covers),
        file -> {
          String token = file.tokens().get() + (title.equals(RENAME) ? "-admin" : "");
          try (SftpLogin login = new SftpLogin(file.site().service, file.inbox(), token)) {
            steps.run(login, file);
            return Source.STORED;
          } catch (SftpException refusal) {
            return refusal.getMessage();
          }
        });
  }
}
