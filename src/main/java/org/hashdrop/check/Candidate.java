package org.hashdrop.check;

import java.io.InputStream;
import java.util.List;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Receipt;

/** A file that has been received whole, and has no content key yet. */
@Internal
public interface Candidate {
  /** What its event would say. */
  Receipt receipt();

  /** Its way in, such as "http". */
  String source();

  /** Its first {@code length} bytes, which are verified if that is all. The caller closes them. */
  InputStream open(long length);

  /** Takes the first of these types that the sender may store, or refuses the file. */
  void settleType(List<String> possible);
}
