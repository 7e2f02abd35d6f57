package org.hashdrop.testing;

import static org.assertj.core.api.Assertions.assertThat;

import org.hashdrop.cli.StartFailures;
import org.junit.jupiter.api.Assertions;

/** The one sentence with which a start fails. */
public final class StartFailure {
  private StartFailure() {}

  public static String of(Settings settings) {
    Throwable failure =
        Assertions.assertThrows(RuntimeException.class, () -> TestService.start(settings).close());
    String sentence = StartFailures.explain(failure).orElseThrow(() -> new AssertionError(failure));
    assertThat(sentence).hasLineCount(1);
    return sentence;
  }
}
