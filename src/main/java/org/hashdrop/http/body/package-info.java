/**
 * What a request's headers and fields say about its body: its checksums, its coding, its chunks.
 */
@NullMarked
package org.hashdrop.http.body;

import org.jspecify.annotations.NullMarked;
