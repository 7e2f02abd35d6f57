/** Notifies receivers of each stored file, at least once, through an outbox in the bucket. */
@NullMarked
package org.hashdrop.events;

import org.jspecify.annotations.NullMarked;
