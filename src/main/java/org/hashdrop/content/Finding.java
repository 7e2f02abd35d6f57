package org.hashdrop.content;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/**
 * One line of a command's output that reports a problem with a file. {@code finding} is a
 * machine-readable code.
 */
@Internal
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Finding(String finding, String key, @Nullable String name, String detail) {}
