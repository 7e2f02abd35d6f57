package org.hashdrop.check;

import java.io.InputStream;
import java.util.List;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Receipt;

/** A file to be checked. It has been received completely, but is not yet committed. */
@Internal
public interface Candidate {
  /** The receipt that the file's event would contain. */
  Receipt receipt();

  /** How the file arrived, such as "http". */
  String source();

  /**
   * Opens the first {@code length} bytes, which are verified if they are the whole file. The caller
   * closes the stream.
   */
  InputStream open(long length);

  /** Gives the file the first of these types that the sender may store, or refuses the file. */
  void settleType(List<String> possible);
}
