/** Logins to file servers, for drop folders and the embedded store alike. */
@NullMarked
package org.hashdrop.remote;

import org.jspecify.annotations.NullMarked;
