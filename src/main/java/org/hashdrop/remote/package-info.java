/** Logins to file servers, used by both drop folders and the embedded store. */
@NullMarked
package org.hashdrop.remote;

import org.jspecify.annotations.NullMarked;
