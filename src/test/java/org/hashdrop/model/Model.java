package org.hashdrop.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.s3.StrictS3;
import tools.jackson.databind.JsonNode;

/** What the service has promised so far, and the checks that hold it to that. */
final class Model {
  private final StrictS3 store;
  private final Http http;
  private final boolean collects;

  /** Content that was acknowledged and not deleted or damaged since, with its type. */
  private final Map<Sample, String> promised = new HashMap<>();

  /** For each name, its last acknowledged content, and that of each failed attempt since. */
  private final Map<String, Set<Sample>> allowed = new HashMap<>();

  private final Set<String> acknowledgedNames = new HashSet<>();
  private final Set<Sample> secretlyDamaged = new HashSet<>();
  private int acknowledgements;
  private final Set<String> acknowledgedFiles = new HashSet<>();

  Model(StrictS3 store, Http http, boolean collects) {
    this.collects = collects;
    this.store = store;
    this.http = http;
  }

  int acknowledgements() {
    return acknowledgements;
  }

  /** A client that sent {@code sample} was told that it is at {@code url}, and under any name. */
  void acknowledged(Sample sample, String url, String name) {
    store.clearFaults();
    assertThat(url).as("the URL for %s", sample).isEqualTo("/uploads/" + sample.key);
    Answer served = http.get(url).is(200);
    assertThat(Arrays.mismatch(served.body(), sample.bytes))
        .as("the first wrong byte of %s", sample)
        .isEqualTo(-1);
    promised.putIfAbsent(sample, served.header("Content-Type"));
    secretlyDamaged.remove(sample);
    if (name != null) {
      allowed.put(name, new HashSet<>(Set.of(sample)));
      acknowledgedNames.add(name);
    }
    acknowledgedFiles.add(sample.key + " " + (name == null ? "" : name));
    acknowledgements++;
  }

  /** Each file that was ever acknowledged is among these entries of the trail. */
  void checkEntries(List<JsonNode> entries) {
    assertThat(
            entries.stream()
                .map(
                    entry ->
                        entry.get("key").asString()
                            + " "
                            + entry.path("name").asString("").replace(TusClient.IN_INBOX, ""))
                .distinct())
        .containsAll(acknowledgedFiles);
  }

  /** An old receipt was given again, which costs no reading of the content. */
  void acknowledgedAgain(Sample sample, String url, String name) {
    if (secretlyDamaged.contains(sample)) {
      mayHaveNamed(sample, name);
    } else {
      acknowledged(sample, url, name);
    }
  }

  void mayHaveNamed(Sample sample, String name) {
    if (name != null) {
      allowed.computeIfAbsent(name, unused -> new HashSet<>()).add(sample);
    }
  }

  void lost(Sample sample, boolean secretly) {
    promised.remove(sample);
    if (secretly) {
      secretlyDamaged.add(sample);
    } else {
      secretlyDamaged.remove(sample);
    }
  }

  /** What must hold between any two operations. */
  void check() {
    store.clearFaults();
    promised.forEach(
        (sample, type) -> {
          assertThat(store.serves(sample.key, sample.bytes))
              .as("acknowledged %s is whole", sample)
              .isTrue();
          assertThat(store.object(sample.key).contentType())
              .as("the first type of %s", sample)
              .isEqualTo(type);
        });
    allowed.forEach(this::checkName);
  }

  private void checkName(String name, Set<Sample> candidates) {
    Answer versions = http.get("/files/" + name + "?versions&limit=1");
    if (versions.status() != 404 || acknowledgedNames.contains(name)) {
      assertThat(versions.is(200).lines().get(0).get("sha256").asString())
          .as("%s serves one of %s", name, candidates)
          .isIn(candidates.stream().map(sample -> sample.sha256).toList());
    }
    // Old versions change no answer, and would make each listing longer. But their content
    // is promised, and would be collected without them.
    if (!collects) {
      store.keys("names/" + name + "/@").stream().skip(3).forEach(store::remove);
    }
  }
}
