/**
 * Hashdrop's entry point. Subpackages depend on each other in one direction only, which
 * ArchitectureTest enforces.
 */
@NullMarked
package org.hashdrop;

import org.jspecify.annotations.NullMarked;
