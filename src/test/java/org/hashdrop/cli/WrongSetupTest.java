package org.hashdrop.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.StartFailure;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WrongSetupTest {
  private static final StrictS3 store = StrictS3.start();

  @AfterAll
  static void stopTheStore() {
    store.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "upload.max-size | ten | UPLOAD_MAX_SIZE (upload.max-size) must be a number with a unit",
        "upload.max-sise | 10MB | did you mean upload.max-size?",
        "upload.auth.read.tokens | x | did you mean upload.auth.read-tokens?",
        "upload.bucket.endpoint | http://my_store:9000 | underscore",
        "upload.colour | red | There is no setting upload.colour",
        "upload.bucket.name | files--use1-az4--x-s3 | does not list its keys in order",
        "upload.memory | 1MB | UPLOAD_MEMORY must be 6MB or more",
        "upload.memory | 999GB | raise -Xmx",
        "upload.sweep.age | soon | UPLOAD_SWEEP_AGE",
        "upload.activity.keep | 6m | needs a unit such as days",
        "upload.activity.keep | 90 | needs a unit such as days",
        "upload.events.receivers.billing.url | http://x | did you mean upload.events.receivers.billing.uri?",
        "upload.events.receivers.billing.secret | x | UPLOAD_EVENTS_RECEIVERS_BILLING_URI is missing",
        "upload.events.receivers.billing.uri | direct:none | UPLOAD_EVENTS_RECEIVERS_BILLING_URI names a direct: endpoint",
        "upload.bucket.provider | azure | must be one of aws, r2",
        "upload.bucket.endpoint | localhost:9000 | starts with http://",
        "upload.bucket.name | absent | There is no bucket absent",
        "upload.bucket.name | '' | UPLOAD_BUCKET_NAME is missing",
        "upload.bucket.access-key | wrong | UPLOAD_BUCKET_ACCESS_KEY",
        "upload.cors.origins | example.com | UPLOAD_CORS_ORIGINS",
        "upload.allowed-types | pdf | UPLOAD_ALLOWED_TYPES",
        "server.address | 0.0.0.0 | set UPLOAD_AUTH_WRITE_TOKENS, or UPLOAD_AUTH_ANONYMOUS=true",
        "server.port | http | PORT (server.port) must be a whole number"
      })
  void aWrongSettingIsNamed(String name, String value, String expected) {
    assertThat(StartFailure.of(Settings.on(store).with(name, value)))
        .contains(expected)
        .hasLineCount(1);
  }

  @Test
  void aPortInUseIsNamed() {
    assertThat(StartFailure.of(Settings.on(store).with("server.port", store.endpoint().getPort())))
        .contains("is in use");
  }

  @ParameterizedTest
  @CsvSource({
    "upload.bucket.name, absent, There is no bucket absent",
    "upload.keep, 0, UPLOAD_KEEP",
    "upload.sftp.host-key, absent, The file that UPLOAD_SFTP_HOST_KEY names"
  })
  @Tag("stress")
  void theProcessPrintsThatSentenceAndNothingElse(String setting, String value, String start)
      throws Exception {
    Settings settings = Settings.on(store).with("upload.sftp.port", 0).with(setting, value);
    try (ServiceProcess process = ServiceProcess.run(settings)) {
      assertThat(process.awaitExit()).isEqualTo(2);
      assertThat(process.stdout() + process.stderr()).startsWith(start).hasLineCount(1);
    }
  }

  @Test
  @Tag("stress")
  void aMisspeltVariableIsNamed() throws Exception {
    try (ServiceProcess process =
        new ServiceProcess(
            List.of("-XX:TieredStopAtLevel=1"),
            Map.of("UPLOAD_BUCKET_NAMES", "x"),
            Settings.embedded().arguments())) {
      assertThat(process.awaitExit()).isEqualTo(2);
      assertThat(process.stderr())
          .isEqualToIgnoringNewLines(
              "There is no setting UPLOAD_BUCKET_NAMES; did you mean UPLOAD_BUCKET_NAME?");
    }
  }

  @Test
  void theCommandLineExplainsItself() {
    assertThat(CommandLine.parse("take", "--help").answer())
        .contains("serve", "take <folder>", "verify", "UPLOAD_BUCKET_NAME");
    assertThat(CommandLine.parse("--version").answer()).startsWith("Hashdrop ");
    assertThatThrownBy(() -> CommandLine.parse("take")).hasMessageContaining("needs one folder");
    assertThatThrownBy(() -> CommandLine.parse("start"))
        .hasMessageContaining("no command \"start\"");
    assertThatThrownBy(() -> CommandLine.parse("--port=1"))
        .hasMessageContaining("no option --port");
  }
}
