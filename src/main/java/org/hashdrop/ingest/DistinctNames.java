package org.hashdrop.ingest;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sha256;
import org.hashdrop.settings.Inboxes;
import org.springframework.stereotype.Component;

/** Gives a file a name of its own where it would hide a different one. */
@Internal
@Component
public final class DistinctNames {
  /** Digits of the file's hash that go into its name. Any node gives the same file the same. */
  private static final int SHORT_TAG = 8;

  private final Inboxes inboxes;

  DistinctNames(Inboxes inboxes) {
    this.inboxes = inboxes;
  }

  /** For files that were sent together, of which none is meant as a new version of another. */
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

  private FileName tagged(Upload upload, FileName name, int digits) {
    int kept =
        Math.max(
            upload.terms().naming().text().length(),
            inboxes.owning(name.text()).map(inbox -> inbox.prefix().length()).orElse(0));
    return name.withTag(upload.sha256().hex().substring(0, digits), kept);
  }
}
