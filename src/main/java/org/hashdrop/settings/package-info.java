/** The settings that several packages share. */
@NullMarked
package org.hashdrop.settings;

import org.jspecify.annotations.NullMarked;
