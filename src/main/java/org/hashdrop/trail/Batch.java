package org.hashdrop.trail;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The entries that were written in one object, oldest first. */
record Batch(List<Item> items) {
  /** {@code event} is the entry's own, kept for a replay. */
  record Item(Entry entry, @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Object event) {}
}
