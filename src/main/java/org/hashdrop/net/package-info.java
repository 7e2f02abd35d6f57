/** Outgoing connections to stores, issuers and webhooks: trusted certificates and proxies. */
@NullMarked
package org.hashdrop.net;

import org.jspecify.annotations.NullMarked;
