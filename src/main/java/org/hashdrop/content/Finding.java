package org.hashdrop.content;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/**
 * A command's line about a file that is not as it should be. {@code finding} is a word for
 * programs.
 */
@Internal
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Finding(String finding, String key, @Nullable String name, String detail) {}
