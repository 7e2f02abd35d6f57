/** Keys, digests, names, receipts and the error catalogue. Depends on no framework. */
@NullMarked
package org.hashdrop.content;

import org.jspecify.annotations.NullMarked;
