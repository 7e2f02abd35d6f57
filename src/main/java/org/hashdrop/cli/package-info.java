/** The command line, and what is said at start. */
@NullMarked
package org.hashdrop.cli;

import org.jspecify.annotations.NullMarked;
