package org.hashdrop.quota;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.store.Workspace;

/**
 * The room that an unfinished resumable upload takes up. It is an empty object in the upload's
 * workspace, so every node counts it, and it goes when the workspace does.
 *
 * @param part the number of a chunk, or {@link #WHOLE}
 */
record Claim(Workspace workspace, String inboxTag, String part, long bytes) {
  static final String WHOLE = "all";
  static final String START = "claim-";
  private static final Pattern FORM =
      Pattern.compile("tmp/\\w+/\\w+/" + START + "([0-9a-f]{8})-(all|\\d{1,6})-(\\d{1,18})");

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
   * One workspace's claims. Those for the same part replace each other, and the whole covers its
   * chunks.
   */
  static final class Sum {
    private final Map<String, Long> byPart = new HashMap<>();
    private long ofChunks;

    /** What the sum would be with {@code claim}. */
    long with(Claim claim) {
      return claim.part().equals(WHOLE)
          ? Math.max(bytes(), claim.bytes())
          : Math.max(bytes(), ofChunks + growth(claim));
    }

    private long growth(Claim claim) {
      return Math.max(0, claim.bytes() - byPart.getOrDefault(claim.part(), 0L));
    }

    void add(Claim claim) {
      ofChunks += claim.part().equals(WHOLE) ? 0 : growth(claim);
      byPart.merge(claim.part(), claim.bytes(), Math::max);
    }

    long bytes() {
      return Math.max(ofChunks, byPart.getOrDefault(WHOLE, 0L));
    }
  }
}
