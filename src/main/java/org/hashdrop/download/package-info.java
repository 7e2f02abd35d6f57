/** Reading stored content back, ahead of the reader and checked against its key. */
@NullMarked
package org.hashdrop.download;

import org.jspecify.annotations.NullMarked;
