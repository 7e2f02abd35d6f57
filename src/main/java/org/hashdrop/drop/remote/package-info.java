/** Folders on SFTP, FTP and SMB servers. A protocol's library is loaded only when it is used. */
@NullMarked
package org.hashdrop.drop.remote;

import org.jspecify.annotations.NullMarked;
