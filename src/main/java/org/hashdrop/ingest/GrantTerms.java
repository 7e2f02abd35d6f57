package org.hashdrop.ingest;

import java.util.List;
import org.hashdrop.content.Internal;

/**
 * What a grant requires of its files, besides their names, sizes and types.
 *
 * @param place the grant's name or prefix; empty if it has neither
 * @param forOneName true if {@code place} is a name
 * @param replace false if a file must not replace a different file of the same name
 * @param ask the labels of the grant's questions, whose answers go into the events
 */
@Internal
public record GrantTerms(String place, boolean forOneName, boolean replace, List<String> ask) {
  public static final GrantTerms NONE = new GrantTerms("", false, true, List.of());
}
