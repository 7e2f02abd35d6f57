package org.hashdrop.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class DotEnvTest {
  @Test
  void aDotEnvThatWasNotLoadedIsNamedWithHowToLoadIt(@TempDir Path folder, CapturedOutput log)
      throws IOException {
    Path file =
        Files.writeString(
            folder.resolve(".env"),
            "OTHER=1\n# UPLOAD_MEMORY=1\nexport UPLOAD_BUCKET_SECRET_KEY=s3cret\n");
    SettingNames.warnOfDotEnv(file, Set.of("UPLOAD_BUCKET_SECRET_KEY"));
    assertThat(log.getAll()).doesNotContain(".env");
    SettingNames.warnOfDotEnv(file, Set.of());
    assertThat(log.getAll())
        .contains("its UPLOAD_BUCKET_SECRET_KEY has no effect", ". ./.env")
        .doesNotContain("s3cret");
  }

  @Test
  void aSettingsFileWhoseNameIsNearlyRightIsWarnedOf(@TempDir Path folder, CapturedOutput log)
      throws IOException {
    for (String name :
        List.of(
            "application.YAML",
            "Application.properties.txt",
            "application.yml",
            "application-test.yml")) {
      Files.createFile(folder.resolve(name));
    }

    SettingNames.warnOfMisnamedFiles(folder);

    assertThat(log.getAll().lines())
        .hasSize(2)
        .anyMatch(line -> line.contains("application.YAML") && line.contains("application.yaml"));
  }
}
