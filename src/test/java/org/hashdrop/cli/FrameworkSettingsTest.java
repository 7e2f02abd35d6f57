package org.hashdrop.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.junit.jupiter.api.Test;
import org.springframework.core.env.ConfigurableEnvironment;

/** The tests run in the project's folder, where Spring also reads config/application.yaml. */
class FrameworkSettingsTest {
  @Test
  void onlyTheUsersOwnSettingsCountAsChanged() {
    Settings settings = Settings.embedded().with("management.info.os.enabled", "true");
    try (TestService service = TestService.start(settings)) {
      assertThat(FrameworkSettings.changedGroups(service.bean(ConfigurableEnvironment.class)))
          .contains("management")
          .doesNotContain("camel");
    }
  }
}
