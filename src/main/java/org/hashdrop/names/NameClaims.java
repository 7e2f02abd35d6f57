package org.hashdrop.names;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.Optional;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.StoredObject;
import org.hashdrop.store.Workspace;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/**
 * Decides which of several different files gets a name, across any number of nodes and without
 * conditional writes. Each file writes a claim, lists the claims, and only then looks up the name.
 * A claim is deleted after its version is recorded, so of any two files at least one sees the
 * other.
 */
@Internal
@Component
public final class NameClaims {
  private static final Logger log = LoggerFactory.getLogger(NameClaims.class);
  private static final int MOST_LOOKS = 20;
  private static final Duration PAUSE = Duration.ofMillis(100);

  private final Bucket bucket;
  private final NameIndex names;

  NameClaims(Bucket bucket, NameIndex names) {
    this.bucket = bucket;
    this.names = names;
  }

  /**
   * Claims the name, or returns empty if different content has the name or is about to. Close the
   * claim after the version is recorded.
   */
  public Optional<Claim> take(FileName name, Sha256 content) {
    Claim claim = new Claim(name, content);
    boolean won = false;
    try {
      bucket.touch(claim.key);
      won = claim.wins();
      return won ? Optional.of(claim) : Optional.empty();
    } finally {
      if (!won) {
        claim.close();
      }
    }
  }

  /** One file's claim. It is stored in a workspace, so the sweep removes it after a crash. */
  public final class Claim implements AutoCloseable {
    private final FileName name;
    private final Sha256 content;
    private final Workspace workspace;
    private final String key;

    private Claim(FileName name, Sha256 content) {
      this.name = name;
      this.content = content;
      workspace = Workspace.derived(Workspace.Kind.STAGED, Sha256.ofText(Version.prefix(name)));
      key = workspace.key("name-" + content + "-" + Workspace.newId());
    }

    /**
     * When files see each other's claims, the one with the lowest hash waits for the rest to
     * withdraw.
     */
    private boolean wins() {
      for (int look = 0; look < MOST_LOOKS; look++) {
        Optional<String> firstRival =
            bucket
                .list(workspace.prefix())
                .map(StoredObject::key)
                .filter(other -> !other.contains(content.hex()))
                .findFirst();
        Optional<Version> newest = names.newest(name);
        if (newest.isPresent()) {
          return newest.get().key().sha256().equals(content);
        }
        if (firstRival.isEmpty() || firstRival.get().compareTo(key) < 0) {
          return firstRival.isEmpty();
        }
        Uninterruptibles.sleepUninterruptibly(PAUSE);
      }
      return false;
    }

    /** Never fails. */
    @Override
    public void close() {
      try {
        bucket.delete(key);
      } catch (ProblemException e) {
        log.warn("{} The sweep will remove it.", e.forLog());
      }
    }
  }
}
