package org.hashdrop.resumable;

import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Receipt;
import org.hashdrop.names.NameIndex;
import org.hashdrop.store.Contents;
import org.springframework.stereotype.Component;

/** Checks whether a receipt that was saved for a client's retry is still true. */
@Component
@Internal
public final class ReceiptCheck {
  private final Contents contents;
  private final NameIndex names;

  ReceiptCheck(Contents contents, NameIndex names) {
    this.contents = contents;
    this.names = names;
  }

  /** False if the content is deleted or damaged, or if the name now points to other content. */
  public boolean isStillTrue(Receipt receipt) {
    ContentKey key = ContentKey.parse(receipt.key()).orElseThrow();
    String name = receipt.name();
    return isStored(key, receipt.size())
        && (name == null
            || names
                .newest(new FileName(name))
                .filter(newest -> newest.key().equals(key))
                .isPresent());
  }

  public boolean isStored(ContentKey key, long size) {
    return contents.find(key).filter(content -> contents.isReadable(content, size)).isPresent();
  }
}
