/**
 * How connections to stores, issuers and webhooks are made: whom to trust, and which proxy to use.
 */
@NullMarked
package org.hashdrop.net;

import org.jspecify.annotations.NullMarked;
