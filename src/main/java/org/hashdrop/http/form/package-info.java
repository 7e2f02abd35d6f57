/** Reading multipart forms as a stream. */
@NullMarked
package org.hashdrop.http.form;

import org.jspecify.annotations.NullMarked;
