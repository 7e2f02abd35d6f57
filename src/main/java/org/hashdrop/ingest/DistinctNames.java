package org.hashdrop.ingest;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.names.NameClaims;
import org.hashdrop.names.NameIndex;
import org.hashdrop.names.Version;
import org.hashdrop.settings.Inboxes;
import org.springframework.stereotype.Component;

/** Gives a file a distinct name where it would otherwise replace a different file. */
@Internal
@Component
public final class DistinctNames {
  /**
   * How many digits of the file's hash are added to its name. Using the hash means that every node
   * chooses the same name for the same file.
   */
  private static final int SHORT_TAG = 8;

  private static final int WHOLE_HASH = 64;

  private final Inboxes inboxes;
  private final NameIndex names;
  private final NameClaims claims;

  DistinctNames(Inboxes inboxes, NameIndex names, NameClaims claims) {
    this.inboxes = inboxes;
    this.names = names;
    this.claims = claims;
  }

  /**
   * Renames different files that were sent together under one name, since none of them is meant as
   * a new version of another.
   */
  public void separate(List<Upload> uploads) {
    Map<FileName, Sha256> taken = new HashMap<>();
    for (Upload upload : uploads) {
      FileName name = upload.name();
      if (name != null
          && !taken.computeIfAbsent(name, free -> upload.sha256()).equals(upload.sha256())) {
        upload.renameTo(tagged(upload, name, SHORT_TAG));
      }
    }
  }

  /** Under a grant with {@code replace: false}, finds a name that no different file has. */
  void claim(Upload upload) {
    FileName asked = upload.name();
    if (asked == null || upload.terms().grant().replace()) {
      return;
    }
    // Fix the timestamp before the lookup, so that a version added meanwhile stays the newest.
    upload.withVersionTime(upload.storedAt());
    for (FileName name : candidates(upload, asked)) {
      Optional<NameClaims.Claim> claim = claims.take(name, upload.sha256());
      if (claim.isPresent()) {
        upload.claimed(claim.get());
        upload.renameTo(name);
        return;
      }
    }
    if (names.newest(asked).isEmpty()) {
      throw Problem.BUSY.because("Another file is being stored under that name. Try again later.");
    }
    throw Problem.PRECONDITION_FAILED.because(
        "A different file has that name already, and the grant does not let it be replaced.");
  }

  /**
   * The names to try, in order. A file that is sent or committed again gets the name that it was
   * given before.
   */
  private List<FileName> candidates(Upload upload, FileName asked) {
    if (upload.terms().grant().forOneName()) {
      return List.of(asked);
    }
    FileName own = tagged(upload, asked, SHORT_TAG);
    Optional<Version> earlier =
        names.newest(own).filter(version -> version.key().sha256().equals(upload.sha256()));
    earlier
        .filter(version -> version.tag().equals(upload.versionTag()))
        .ifPresent(version -> upload.withVersionTime(version.modified()));
    FileName last = tagged(upload, asked, WHOLE_HASH);
    return earlier.isPresent() ? List.of(own, last) : List.of(asked, own, last);
  }

  private FileName tagged(Upload upload, FileName name, int digits) {
    int kept =
        Math.max(
            upload.terms().grant().place().length(),
            inboxes.owning(name.text()).map(inbox -> inbox.prefix().length()).orElse(0));
    return name.withTag(upload.sha256().hex().substring(0, digits), kept);
  }
}
