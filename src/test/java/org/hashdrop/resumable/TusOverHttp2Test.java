package org.hashdrop.resumable;

import org.hashdrop.testing.Http;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;

/** The protocol's suite again. Its requests on a bare socket stay HTTP/1.1. */
@Tag("rerun")
class TusOverHttp2Test extends TusProtocolTest {
  @BeforeAll
  static void speakHttp2() {
    Http.useHttp2On(first.port(), second.port());
  }
}
