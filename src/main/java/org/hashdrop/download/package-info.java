/** Reads stored content back, with read-ahead, and verifies it against its content key. */
@NullMarked
package org.hashdrop.download;

import org.jspecify.annotations.NullMarked;
