package org.hashdrop.quota;

import com.google.common.primitives.Longs;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.store.Workspace;

/**
 * The room in a quota that an unfinished resumable upload uses. It is an empty object in the
 * upload's workspace, so every node counts it, and it is removed with the workspace.
 *
 * @param part {@link #WHOLE}, or a chunk's number, a dot and the timestamp of this copy of the
 *     chunk
 */
record Claim(Workspace workspace, String inboxTag, String part, long bytes) {
  static final String WHOLE = "all";
  static final String START = "claim-";
  private static final Pattern FORM =
      Pattern.compile(
          "tmp/\\w+/\\w+/" + START + "([0-9a-f]{8})-(all|\\d{1,6}\\.\\d{1,19})-(\\d{1,18})");

  static Optional<Claim> parse(String key) {
    Matcher parts = FORM.matcher(key);
    return parts.matches()
        ? Workspace.owning(key)
            .map(
                workspace ->
                    new Claim(
                        workspace, parts.group(1), parts.group(2), Long.parseLong(parts.group(3))))
        : Optional.empty();
  }

  String key() {
    return workspace.key(START + inboxTag + "-" + part + "-" + bytes);
  }

  /**
   * The total of one workspace's claims. Each chunk number counts once, so that a retry needs no
   * extra room. But every copy of a chunk is stored, so the total is at least half the size of all
   * copies.
   */
  static final class Sum {
    private final Map<String, Long> byNumber = new HashMap<>();
    private long whole;
    private long chunks;
    private long copies;

    /** What the sum would be with {@code claim}. */
    long with(Claim claim) {
      return claim.part().equals(WHOLE)
          ? Math.max(bytes(), claim.bytes())
          : Longs.max(whole, chunks + growth(claim), (copies + claim.bytes()) / 2);
    }

    private long growth(Claim claim) {
      return Math.max(0, claim.bytes() - byNumber.getOrDefault(number(claim), 0L));
    }

    private static String number(Claim claim) {
      return claim.part().substring(0, claim.part().indexOf('.'));
    }

    void add(Claim claim) {
      if (claim.part().equals(WHOLE)) {
        whole = Math.max(whole, claim.bytes());
      } else {
        chunks += growth(claim);
        copies += claim.bytes();
        byNumber.merge(number(claim), claim.bytes(), Math::max);
      }
    }

    long bytes() {
      return Longs.max(whole, chunks, copies / 2);
    }
  }
}
