package org.hashdrop.trail;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;

/**
 * One line of the trail. A field is null where it does not apply.
 *
 * @param action a string, so that the actions of a later release can be read too
 * @param event the id of the event that it caused or delivered
 * @param count how many occurrences it stands for, if it aggregates repeated ones
 */
@Internal
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Entry(
    String id,
    String action,
    @Nullable String inbox,
    @Nullable String name,
    @Nullable String filename,
    @Nullable String key,
    @Nullable Long size,
    @Nullable String source,
    @Nullable String by,
    @Nullable String event,
    @Nullable String receiver,
    @Nullable String code,
    @Nullable String detail,
    @Nullable Long count) {

  /** Its name, or else its filename. */
  public @Nullable String file() {
    return name != null ? name : filename;
  }

  /** The id that a file's log lines, entries and event share. */
  public String sharedId() {
    return event != null ? event : id;
  }
}
