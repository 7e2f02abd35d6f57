package org.hashdrop.trail;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Instant;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;

/**
 * An entry as a search gives it. As JSON it is a line of {@code GET /activity}.
 *
 * @param announcement the JSON of the entry's own event, which may hold more than a partner may see
 */
@Internal
public record Found(
    @JsonUnwrapped Entry entry,
    @JsonFormat(pattern = "uuuu-MM-dd'T'HH:mm:ss.SSSSSSX", timezone = "UTC") Instant time,
    String cursor,
    @JsonIgnore @Nullable Object announcement) {}
