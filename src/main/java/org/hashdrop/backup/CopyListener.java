package org.hashdrop.backup;

import org.hashdrop.content.Finding;
import org.hashdrop.content.Internal;

/** Receives the result for each file of a migration or export. Several threads call it. */
@Internal
public interface CopyListener {
  /** The file is at its target, whether this run or an earlier one put it there. */
  void copied(long bytes);

  void failed(Finding finding);
}
