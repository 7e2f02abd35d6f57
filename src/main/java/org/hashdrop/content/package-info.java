/**
 * Content and its descriptions: keys, digests, the streams that compute them, names, receipts and
 * errors. {@code Json}, {@code Reasons} and {@code SetupException} stay in this package because
 * they were released in it.
 */
@NullMarked
package org.hashdrop.content;

import org.jspecify.annotations.NullMarked;
