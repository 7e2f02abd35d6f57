package org.hashdrop.ingest;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.SizeLimits;
import org.springframework.stereotype.Component;
import org.springframework.util.unit.DataSize;

/** Refuses a file by its declared size, type and name, before any of its bytes are read. */
@Component
public final class Admission {
  private final SizeLimits limits;
  private final Inboxes inboxes;
  private final AllowedTypes allowedTypes;
  private final Map<String, AllowedTypes> typesOfInboxes = new HashMap<>();

  Admission(SizeLimits limits, UploadSettings settings, Inboxes inboxes) {
    this.limits = limits;
    this.inboxes = inboxes;
    this.allowedTypes = AllowedTypes.ofSetting(settings.allowedTypes(), "UPLOAD_ALLOWED_TYPES");
    for (Inbox inbox : inboxes.all()) {
      typesOfInboxes.put(
          inbox.id(),
          AllowedTypes.ofSetting(inbox.allowedTypes(), inbox.respell("UPLOAD_ALLOWED_TYPES")));
    }
  }

  public void check(Upload upload) {
    requireFits(upload.terms(), upload.length());
    if (!upload.isFragment()) {
      // This fails for a name that cannot be recorded.
      upload.name();
      typeLimits(upload.terms()).forEach(allowed -> allowed.require(upload.ownType()));
    }
  }

  /** The largest file that a sender on these terms can store. */
  public long largestFile(UploadTerms terms) {
    return Math.min(limits.largestFile(), Math.min(terms.maxSize(), limitOfInbox(terms)));
  }

  public void requireFits(UploadTerms terms, long size) {
    long largest = largestFile(terms);
    if (size > largest && largest < limits.largestFile()) {
      throw SizeLimits.tooLarge(
          largest,
          largest == terms.maxSize()
              ? "The grant sets that limit."
              : "The inbox " + terms.provenance().inbox() + " sets that limit.");
    }
    limits.requireFits(size);
  }

  private long limitOfInbox(UploadTerms terms) {
    return inboxes
        .find(terms.provenance().inbox())
        .map(Inbox::maxSize)
        .map(DataSize::toBytes)
        .orElse(Long.MAX_VALUE);
  }

  /** The types that every limit on these terms allows; empty if none is set. */
  public Optional<List<String>> allowedTypes(UploadTerms terms) {
    return typeLimits(terms).reduce(AllowedTypes::and).map(AllowedTypes::names);
  }

  private Stream<AllowedTypes> typeLimits(UploadTerms terms) {
    return Stream.of(
            allowedTypes,
            typesOfInboxes.get(terms.provenance().inbox()),
            AllowedTypes.of(terms.types(), "the grant"))
        .filter(allowed -> allowed != null && !allowed.types().isEmpty());
  }
}
