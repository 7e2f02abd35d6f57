package org.hashdrop.backup;

import org.hashdrop.content.Finding;
import org.hashdrop.content.Internal;

/** Is told of each file that a copy has dealt with, from several threads. */
@Internal
public interface CopyListener {
  /** The file is at its target, whether this run or an earlier one put it there. */
  void copied(long bytes);

  void failed(Finding finding);
}
