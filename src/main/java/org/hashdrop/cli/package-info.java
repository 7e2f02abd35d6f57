/** The command line, and the messages printed at startup. */
@NullMarked
package org.hashdrop.cli;

import org.jspecify.annotations.NullMarked;
