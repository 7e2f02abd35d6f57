/** The attempts and the assembly of numbered chunks, behind {@code ChunkUploads}. */
@NullMarked
package org.hashdrop.resumable.chunks;

import org.jspecify.annotations.NullMarked;
