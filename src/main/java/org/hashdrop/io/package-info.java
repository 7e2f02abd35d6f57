/** Reading streams and text files. */
@NullMarked
package org.hashdrop.io;

import org.jspecify.annotations.NullMarked;
