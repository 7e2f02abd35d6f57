package org.hashdrop.events;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Map;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.jspecify.annotations.Nullable;

/** A CloudEvent about anything but a stored file, such as a refusal or a late inbox. */
@Internal
public record Notice(
    String specversion,
    String id,
    String source,
    String type,
    String subject,
    String time,
    String datacontenttype,
    Map<String, Object> data,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Boolean replayed)
    implements Announcement {

  public static Notice of(
      EventType type, String id, String source, String subject, Map<String, Object> data) {
    return new Notice(
        "1.0",
        id,
        Event.sourceOf(source),
        type.text(),
        subject,
        Event.now(),
        "application/json",
        data,
        null);
  }

  @Override
  public @Nullable String inbox() {
    return (String) data.get("inbox");
  }

  @Override
  public @Nullable String name() {
    return (String) data.get("name");
  }

  @Override
  public Notice asReplay() {
    return new Notice(specversion, id, source, type, subject, time, datacontenttype, data, true);
  }

  @Override
  public String toString() {
    return Json.write(this);
  }
}
