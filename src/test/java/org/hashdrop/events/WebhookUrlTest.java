package org.hashdrop.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.hashdrop.content.SetupException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookUrlTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      textBlock =
          """
          http://my_service:81 http://my_service:81 /
          HTTPS://example.test?to=a@b#top https://example.test /?to=a@b
          http://[::1]:81//a/../b http://[::1]:81 //a/../b
          http://u:p@h/é|?f[a]={x}&p=5% http://h /%C3%A9%7C?f[a]=%7Bx%7D&p=5%25
          """)
  void keepsWhatWasTyped(String typed, String shown, String target) {
    assertThat(WebhookUrl.parse(typed)).hasToString(shown);
    assertThat(WebhookUrl.parse(typed).target()).isEqualTo(target);
  }

  @ParameterizedTest
  @ValueSource(strings = {"http:/s3cret", "http://u:s3cret/x@h/", "http://h:65536/s3cret"})
  void refusesWhatIsNoUrlWithoutQuotingIt(String typed) {
    assertThatThrownBy(() -> WebhookUrl.parse(typed))
        .isInstanceOf(SetupException.class)
        .hasMessageNotContaining("s3cret");
  }
}
