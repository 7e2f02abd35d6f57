package org.hashdrop.model;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Comparators;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;

/** Who needs one content, by what clients were told, and the operations that change that. */
final class Needs {
  /** The inbox whose events wait, since their receiver refuses them. */
  static final String TOLD = "told/";

  /** The inbox that keeps forever. Other names, and nameless uploads, end after some seconds. */
  static final String KEPT = "kept/";

  final byte[] bytes;
  final String key;

  /** The URL of each acknowledged file that nobody has tried to delete, with its end. */
  private final Map<String, Instant> promised = new ConcurrentHashMap<>();

  /** Every name that may exist. */
  private final Set<String> names = new ConcurrentSkipListSet<>();

  Needs(byte[] bytes) {
    this.bytes = bytes;
    key = Bytes.sha256(bytes) + ".bin";
  }

  List<String> names() {
    return List.copyOf(names);
  }

  /** A null name is a nameless upload. Returns the status. */
  int upload(Http node, String name, boolean withDigest, boolean withBody) {
    Optional.ofNullable(name).ifPresent(names::add);
    Answer answer =
        node.put(
            name == null ? "/uploads/a.bin" : "/files/" + name,
            withBody ? bytes : new byte[0],
            withDigest ? "Repr-Digest" : "X-Other",
            Bytes.reprDigest(bytes));
    if (answer.status() == 200) {
      Instant end =
          answer.json().has("expires") ? Instant.parse(answer.get("expires")) : Instant.MAX;
      promised.merge(name == null ? answer.get("url") : "/files/" + name, end, Comparators::max);
    }
    return answer.status();
  }

  int delete(Http node, String name) {
    promised.remove("/files/" + name);
    int status = node.delete("/files/" + name).status();
    if (status == 204 || status == 404) {
      names.remove(name);
    }
    return status;
  }

  void giveUpEvents(Http node) {
    waitingEvents(node).forEach(id -> node.delete("/activity/waiting/" + id).is(204));
  }

  private List<String> waitingEvents(Http node) {
    return node.get("/activity/waiting").is(200).lines().stream()
        .filter(event -> event.get("subject").asString().equals(key))
        .map(event -> event.get("id").asString())
        .toList();
  }

  /** While a name, a nameless upload or a waiting event needs the content, it is there. */
  void check(Http node) {
    Map<String, Instant> needed = new HashMap<>(promised);
    if (!waitingEvents(node).isEmpty()) {
      needed.put("/uploads/" + key, Instant.MAX);
    }
    needed.forEach(
        (url, end) -> {
          Answer served = node.get(url);
          if (Instant.now().isBefore(end)) {
            assertThat(served.status()).as("the status of %s, which is needed", url).isEqualTo(200);
            assertThat(Arrays.mismatch(served.body(), bytes)).as(url).isEqualTo(-1);
          } else {
            promised.remove(url);
          }
        });
  }
}
