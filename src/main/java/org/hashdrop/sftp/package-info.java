/** The SFTP server, through which partners put files into their inboxes. */
@NullMarked
package org.hashdrop.sftp;

import org.jspecify.annotations.NullMarked;
