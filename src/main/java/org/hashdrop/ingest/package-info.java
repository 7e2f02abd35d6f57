/** The steps of routes/ingest.yaml, through which every source stores its files. */
@NullMarked
package org.hashdrop.ingest;

import org.jspecify.annotations.NullMarked;
