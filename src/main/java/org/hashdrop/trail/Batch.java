package org.hashdrop.trail;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The entries that were written in one object, oldest first. */
record Batch(List<Item> items) {
  /** One entry, with its event if it has one. The event is kept so that it can be replayed. */
  record Item(Entry entry, @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Object event) {}
}
