package org.hashdrop.http;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import org.hashdrop.content.Receipt;
import org.jspecify.annotations.Nullable;

/** The response to a form or a chunk: the main file's receipt, with two more fields. */
@JsonInclude(JsonInclude.Include.NON_NULL)
record FormAnswer(
    @JsonUnwrapped @Nullable Receipt receipt,
    @Nullable Boolean complete,
    @Nullable List<Receipt> files) {}
