package org.hashdrop.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Command;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.Fault;
import org.hashdrop.testing.s3.Op;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Test;

class VerifyCommandTest {
  private static Map<String, String> verify(Settings settings, int expectedStatus) {
    return Command.run(settings, "verify").lines(expectedStatus).stream()
        .collect(
            Collectors.toMap(
                row -> row.get("key").asString(), row -> row.get("finding").asString()));
  }

  @Test
  void reportsDamageAndDanglingNamesUntilTheyAreHealed() {
    List<byte[]> files = List.of(Bytes.fresh(10), Bytes.fresh(9 * Bytes.MIB), Bytes.fresh(10));
    try (StrictS3 store = StrictS3.start();
        TestService service = TestService.start(Settings.on(store))) {
      files.forEach(file -> service.http().put("/files/a", file).is(200));
      String damaged = Bytes.sha256(files.get(1));
      String missing = Bytes.sha256(files.get(2));
      store.put(damaged, Bytes.fresh(9 * Bytes.MIB));
      store.remove(missing);
      store.inject(Op.GET_OBJECT, Fault.FLIP_RESPONSE_BIT, 1, Bytes.sha256(files.get(0))::equals);

      assertThat(verify(Settings.on(store), 1))
          .isEqualTo(Map.of(damaged, "damaged", missing, "dangling"));

      files.forEach(file -> service.http().put("/uploads", file).is(200));
      assertThat(verify(Settings.on(store), 0)).isEmpty();
      assertThat(store.keys("suspect/")).isEmpty();
    }
  }
}
