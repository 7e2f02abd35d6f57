package org.hashdrop.ingest;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.Map;
import org.hashdrop.activity.Actor;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Provenance;
import org.hashdrop.content.Sha256;

/**
 * The limits and naming rules that depend on who sends a file. An inbox's own limits are looked up
 * by the inbox id in the provenance.
 *
 * @param maxSize a grant's limit, or {@link Long#MAX_VALUE}
 * @param types a grant's types; empty for any
 * @param hidesDuplicates whether the sender must not learn what others have stored. The records of
 *     unfinished tus uploads store it as "discreet".
 * @param general true for a service-wide writer who names no inbox. Such a file belongs to no
 *     inbox, whatever its name.
 */
@Internal
public record UploadTerms(
    Provenance provenance,
    Naming naming,
    long maxSize,
    List<String> types,
    @JsonProperty("discreet") boolean hidesDuplicates,
    Boolean general,
    Actor actor,
    GrantTerms grant) {

  /** Fills in the last three components, which records written by earlier releases lack. */
  public UploadTerms {
    grant = requireNonNullElse(grant, GrantTerms.NONE);
    general = Boolean.TRUE.equals(general);
    actor = requireNonNullElseGet(actor, () -> new Actor(Actor.Kind.SERVICE, provenance.by()));
  }

  public static final UploadTerms NONE = of(Provenance.NONE);

  /** The prefix of the id of a caller who uses a grant. */
  public static final String GRANT = "grant:";

  public static UploadTerms of(Provenance provenance) {
    return new UploadTerms(
        provenance,
        Naming.AS_SENT,
        Long.MAX_VALUE,
        List.of(),
        false,
        false,
        Actor.SERVICE,
        GrantTerms.NONE);
  }

  /**
   * The owner of the uploads that this caller starts. Grants with the same subject and the same
   * name or prefix count as one owner, so that a grant can be renewed during an upload.
   */
  public String lastingOwner(String callerId) {
    String subject = requireNonNullElse(provenance.by(), "");
    return isGrant(callerId) && !subject.isEmpty()
        ? GRANT + Sha256.ofText(Json.write(List.of(subject, naming.rule(), naming.text())))
        : callerId;
  }

  public static boolean isGrant(String owner) {
    return owner.startsWith(GRANT);
  }

  public UploadTerms withFields(Map<String, String> fields) {
    return new UploadTerms(
        provenance.withFields(fields),
        naming,
        maxSize,
        types,
        hidesDuplicates,
        general,
        actor,
        grant);
  }

  public UploadTerms by(Actor sender) {
    return new UploadTerms(
        provenance, naming, maxSize, types, hidesDuplicates, general, sender, grant);
  }

  UploadTerms inInbox(String id) {
    return new UploadTerms(
        provenance.inInbox(id), naming, maxSize, types, hidesDuplicates, general, actor, grant);
  }
}
