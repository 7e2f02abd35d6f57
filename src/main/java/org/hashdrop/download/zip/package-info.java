/** Several stored files as one streamed zip file. */
@NullMarked
package org.hashdrop.download.zip;

import org.jspecify.annotations.NullMarked;
