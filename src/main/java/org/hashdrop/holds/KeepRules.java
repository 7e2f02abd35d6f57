package org.hashdrop.holds;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Comparators;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.names.Version;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.settings.Keep;
import org.hashdrop.settings.RetentionSettings;
import org.hashdrop.store.Contents;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** How long each file is kept, according to the current retention settings. */
@Internal
@Component
public final class KeepRules {
  private final Inboxes inboxes;
  private final Map<String, Inbox> byTag;
  private final Keep general;
  private final boolean collects;

  KeepRules(RetentionSettings settings, Inboxes inboxes) {
    this.inboxes = inboxes;
    byTag = inboxes.all().stream().collect(Collectors.toMap(Inboxes::tag, inbox -> inbox));
    general = requireNonNullElse(settings.keep(), Keep.FOREVER);
    collects =
        settings.collect()
            || general.time() != null
            || inboxes.all().stream().anyMatch(inbox -> of(inbox).time() != null);
  }

  /** True if this node deletes content that nothing needs. */
  public boolean collects() {
    return collects;
  }

  public Keep general() {
    return general;
  }

  public Keep of(Inbox inbox) {
    return requireNonNullElse(inbox.keep(), general);
  }

  private Optional<Inbox> inboxOf(@Nullable FileName name) {
    return Optional.ofNullable(name).flatMap(named -> inboxes.owning(named.text()));
  }

  /**
   * The hold for a file stored at this time. The inbox that owns the name sets the retention time.
   */
  public FileHold holdFor(
      ContentKey key,
      @Nullable FileName name,
      long size,
      Instant stored,
      String tag,
      String nonce) {
    Optional<Inbox> inbox = inboxOf(name);
    return new FileHold(
        key,
        name,
        size,
        stored,
        tag,
        inbox.map(this::of).orElse(general).endOf(stored),
        inbox.map(Inboxes::tag).orElse(FileHold.NO_INBOX),
        nonce);
  }

  /** The hold for a version that was stored without one. */
  public FileHold holdFor(Version version) {
    return holdFor(
        version.key(),
        version.name(),
        version.size(),
        version.modified(),
        version.tag(),
        FileHold.GIVEN_LATER);
  }

  /** The hold for content that was stored without one, and may have been uploaded with no name. */
  public FileHold holdFor(Contents.Content content) {
    return holdFor(
        content.key(),
        null,
        content.size(),
        content.modified(),
        FileHold.GIVEN_LATER,
        FileHold.GIVEN_LATER);
  }

  /**
   * The expiry time according to the current settings alone. A file never expires if the inbox in
   * which it was stored is no longer configured.
   */
  public Instant endToday(FileHold hold) {
    Instant byName = inboxOf(hold.name()).map(this::of).orElse(general).endOf(hold.stored());
    if (hold.inbox().equals(FileHold.NO_INBOX)) {
      return byName;
    }
    Inbox storedIn = byTag.get(hold.inbox());
    return storedIn == null
        ? Instant.MAX
        : Comparators.max(byName, of(storedIn).endOf(hold.stored()));
  }

  /**
   * The expiry time. A file expires only when both its recorded time and the current settings allow
   * it.
   */
  public Instant end(FileHold hold) {
    return Comparators.max(hold.until(), endToday(hold));
  }
}
