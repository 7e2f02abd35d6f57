/** Reports what happens to files, in the log, the metrics, the trail and events. */
@NullMarked
package org.hashdrop.activity;

import org.jspecify.annotations.NullMarked;
