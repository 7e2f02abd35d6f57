package org.hashdrop.store;

import org.hashdrop.memory.PartBuffer;

/** Where a stream's bytes are once it has been read to its end. */
public sealed interface Received {
  /** The bytes fit in one S3 part and are still in its buffer. The recipient closes the buffer. */
  record Held(PartBuffer buffer) implements Received {}

  /** The bytes are an object in the bucket. */
  record Written(String key) implements Received {}
}
