package org.hashdrop.ingest;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.Map;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Provenance;

/**
 * What follows from who sends a file. An inbox's limits are found by its id in the provenance.
 *
 * @param maxSize a grant's limit, or {@link Long#MAX_VALUE}
 * @param types a grant's types; empty for any
 * @param hidesDuplicates whether the sender must not learn what others have stored. The records of
 *     unfinished tus uploads keep it as "discreet".
 */
@Internal
public record UploadTerms(
    Provenance provenance,
    Naming naming,
    long maxSize,
    List<String> types,
    @JsonProperty("discreet") boolean hidesDuplicates) {
  public static final UploadTerms NONE = of(Provenance.NONE);

  public static UploadTerms of(Provenance provenance) {
    return new UploadTerms(provenance, Naming.AS_SENT, Long.MAX_VALUE, List.of(), false);
  }

  public UploadTerms withFields(Map<String, String> fields) {
    return new UploadTerms(provenance.withFields(fields), naming, maxSize, types, hidesDuplicates);
  }
}
