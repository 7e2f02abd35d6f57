/** Hashdrop's entry point. Packages below depend one way; ArchitectureTest says how. */
@NullMarked
package org.hashdrop;

import org.jspecify.annotations.NullMarked;
