package org.hashdrop.ingest;

import com.google.common.primitives.Longs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hashdrop.check.FileChecks;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.SizeLimits;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import org.springframework.util.unit.DataSize;

/** The rules on a file's name, size and type. The {@link Gate} applies them to every file. */
@Component
public final class Admission {
  private final SizeLimits limits;
  private final Inboxes inboxes;
  private final FileChecks checks;
  private final AllowedTypes allowedTypes;
  private final Map<String, AllowedTypes> typesOfInboxes = new HashMap<>();

  Admission(SizeLimits limits, UploadSettings settings, Inboxes inboxes, FileChecks checks) {
    this.checks = checks;
    this.limits = limits;
    this.inboxes = inboxes;
    this.allowedTypes = AllowedTypes.ofSetting(settings.allowedTypes(), "UPLOAD_ALLOWED_TYPES");
    for (Inbox inbox : inboxes.all()) {
      typesOfInboxes.put(
          inbox.id(),
          AllowedTypes.ofSetting(inbox.allowedTypes(), inbox.respell("UPLOAD_ALLOWED_TYPES"))
              .setBy("the inbox " + inbox.id()));
    }
  }

  /**
   * Checks the declared name, size and type, so that a refused file need not be read. For a
   * fragment or a file with a temporary name, only the size is checked.
   */
  public void check(Upload upload) {
    if (upload.isFragment() || upload.hasTemporaryName()) {
      requireFits(upload.terms(), upload.length());
    } else {
      applyRules(upload, upload.length());
    }
  }

  void applyRules(Upload upload, long size) {
    FileName name = upload.name();
    if (name != null) {
      requireSameAsPath(name.text(), upload.terms());
    }
    Optional.ofNullable(inboxOf(upload))
        .ifPresent(id -> upload.withTerms(upload.terms().inInbox(id)));
    requireFits(upload.terms(), size);
    if (typeLimits(upload.terms()).findAny().isPresent()
        && !checks.detectsTypes(upload.terms().provenance().inbox())) {
      String type =
          firstAllowed(
              upload.terms(), List.of(upload.ownType()), FileNames.extension(upload.filename()));
      if (!type.equals(upload.ownType())) {
        upload.withType(type);
      }
    }
  }

  /**
   * The id of the inbox whose rules apply to the file: the inbox that owns its name, or else the
   * sender's inbox.
   */
  @Internal
  public @Nullable String inboxOf(Upload upload) {
    FileName name = upload.terms().general() ? null : upload.name();
    return Optional.ofNullable(name)
        .flatMap(named -> inboxes.owning(named.text()))
        .map(Inbox::id)
        .orElse(upload.terms().provenance().inbox());
  }

  /** Camel and Windows read a backslash as a slash, so a copy by name could land elsewhere. */
  private void requireSameAsPath(String name, UploadTerms terms) {
    String path = name.replace('\\', '/');
    if (!path.equals(name)
        && (path.startsWith("/")
            || ("/" + path + "/").contains("/../")
            || (!terms.general() && !inboxes.owning(path).equals(inboxes.owning(name))))) {
      throw Problem.BAD_NAME.because(
          "If its backslashes were read as slashes, the name would point outside its folder or into another inbox. Use another name.");
    }
  }

  /**
   * Returns the first allowed type in {@code given}, or else the first allowed alias of one of
   * them. Refuses the file if none is allowed.
   */
  private String firstAllowed(UploadTerms terms, List<String> given, String extension) {
    List<AllowedTypes> lists = typeLimits(terms).toList();
    Predicate<String> listed =
        alias -> lists.stream().anyMatch(list -> list.names().contains(alias));
    String type =
        Stream.concat(
                given.stream(),
                given.stream().flatMap(each -> TypeAliases.of(each, extension, listed)))
            .filter(each -> lists.stream().allMatch(allowed -> allowed.includes(each)))
            .findFirst()
            .orElse(given.get(0));
    lists.forEach(allowed -> allowed.require(type));
    return type;
  }

  /** Gives the file the first allowed type among those that match its content. */
  void settleType(Upload upload, List<String> possible) {
    UploadTerms terms = upload.terms();
    // The type check has already considered the extension, so it is not passed again.
    String type = firstAllowed(terms, possible, "");
    // Without a list of allowed types, keep the declared type even if the content does not confirm
    // it. Only a file with no specific type gets the detected one.
    if (typeLimits(terms).findAny().isPresent() || upload.ownType().equals(ContentTypes.BINARY)) {
      upload.withType(type);
    }
  }

  /** The largest file that a sender on these terms can store. */
  public long largestFile(UploadTerms terms) {
    return Longs.min(
        limits.largestFile(),
        terms.maxSize(),
        limitOfInbox(terms),
        checks.largestFile(terms.provenance().inbox()));
  }

  public void requireFits(UploadTerms terms, long size) {
    long largest = largestFile(terms);
    if (size > largest && largest < limits.largestFile()) {
      throw SizeLimits.tooLarge(
          largest,
          largest == terms.maxSize()
              ? "The grant sets that limit."
              : largest == limitOfInbox(terms)
                  ? "The inbox " + terms.provenance().inbox() + " sets that limit."
                  : "A larger file cannot be scanned for viruses; see UPLOAD_CHECK_CLAMD_MAX_SIZE.");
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
