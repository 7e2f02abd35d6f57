package org.hashdrop.sftp;

import java.io.InputStream;
import org.hashdrop.ingest.Upload;

/** The route in routes/sftp-server.yaml, as a Java call. */
interface UploadRoute {
  /** Returns once the file is stored, or staged if it has a temporary name. */
  void send(Upload upload, InputStream bytes) throws Exception;
}
