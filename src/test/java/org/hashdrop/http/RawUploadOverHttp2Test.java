package org.hashdrop.http;

import java.io.IOException;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.OverHttp2;
import org.hashdrop.testing.Wire;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OverHttp2.class)
@Tag("rerun")
class RawUploadOverHttp2Test extends RawUploadTest {
  @Test
  void aRequestWithABodyThatOffersAnUpgradeIsStored() throws IOException {
    byte[] content = Bytes.fresh(20_000);
    try (Wire wire = service.wire()) {
      wire.request(
          "PUT",
          "/uploads",
          "Content-Length: 20000",
          "Connection: Upgrade, HTTP2-Settings",
          "Upgrade: h2c",
          "HTTP2-Settings: AAMAAABk");

      assertStored(wire.write(content).answer().is(200).json(), content, "");
    }
  }
}
