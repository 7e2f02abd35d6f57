/**
 * Content and what is said of it: keys, digests, the streams that compute them, names, receipts and
 * errors. {@code Json}, {@code Reasons} and {@code SetupException} were released under this name.
 */
@NullMarked
package org.hashdrop.content;

import org.jspecify.annotations.NullMarked;
