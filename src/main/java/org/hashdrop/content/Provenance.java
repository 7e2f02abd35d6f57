package org.hashdrop.content;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Who sent a file and from where, for its event. A field is null if it does not apply.
 *
 * @param origin the path or URL of the drop folder that the file came from
 * @param by the subject of a JWT or a grant
 * @param meta the custom data in the grant
 * @param fields the form fields or tus metadata that events are to carry
 * @param grantedBy who created the grant
 */
@Internal
public record Provenance(
    @Nullable String inbox,
    @Nullable String origin,
    @Nullable String by,
    @Nullable Map<String, Object> meta,
    @Nullable Map<String, String> fields,
    @Nullable String grantedBy) {
  public static final Provenance NONE = new Provenance(null, null, null, null, null, null);

  public Provenance withFields(Map<String, String> given) {
    return new Provenance(inbox, origin, by, meta, given.isEmpty() ? null : given, grantedBy);
  }

  public Provenance inInbox(String id) {
    return new Provenance(id, origin, by, meta, fields, grantedBy);
  }
}
