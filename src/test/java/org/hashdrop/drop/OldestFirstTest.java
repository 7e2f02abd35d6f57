package org.hashdrop.drop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hashdrop.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Hook;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that wait in a folder are taken in the order of their own dates. */
class OldestFirstTest {
  @ParameterizedTest
  @ValueSource(strings = {"0s", "300ms"})
  void oneAtATimeTheyAreStoredAndAnnouncedOldestFirst(String quiet, @TempDir Path folder)
      throws IOException {
    Instant first = Instant.parse("2024-02-29T06:00:00.250Z");
    List<Integer> days = new ArrayList<>(IntStream.range(0, 10).boxed().toList());
    Collections.shuffle(days, new Random(1));
    Map<String, byte[]> files = new HashMap<>();
    List<String> expected = new ArrayList<>(Collections.nCopies(10, ""));
    for (int i = 0; i < 10; i++) {
      String name = (i % 2 == 0 ? "sub/" : "") + i + ".csv";
      Instant date = first.plus(Duration.ofDays(days.get(i)));
      files.put(name, Bytes.fresh(days.get(i) == 3 ? Bytes.PART + 1 : 9));
      Files.setLastModifiedTime(
          Drops.write(folder.resolve(name), files.get(name)), FileTime.from(date));
      expected.set(days.get(i), name + " " + date);
    }
    try (StrictS3 store = StrictS3.start();
        Hook hook = new Hook();
        TestService service =
            TestService.start(
                Settings.on(store)
                    .with("upload.drop.dir", folder)
                    .with("upload.drop.quiet", quiet)
                    .with("upload.drop.parallel", 1)
                    .with("upload.events.uri", hook.url())
                    .with("upload.events.concurrency", 1))) {
      eventually(() -> assertThat(hook.accepted()).hasSize(10));
      assertThat(
              hook.accepted().stream()
                  .map(request -> request.event().get("data"))
                  .map(
                      data ->
                          data.get("name").asString() + " " + data.path("modified").asString("")))
          .containsExactlyElementsOf(expected);
      files.forEach(
          (name, bytes) ->
              assertThat(service.http().get("/files/" + name).body()).isEqualTo(bytes));
    }
  }
}
