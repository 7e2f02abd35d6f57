/** Drop folders: the consumer and the steps of routes/drop.yaml. */
@NullMarked
package org.hashdrop.drop;

import org.jspecify.annotations.NullMarked;
