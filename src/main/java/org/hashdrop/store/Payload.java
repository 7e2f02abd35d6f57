package org.hashdrop.store;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.hashdrop.memory.PartBuffer;
import software.amazon.awssdk.core.sync.RequestBody;

/** A request body in memory, which can be checksummed and sent any number of times. */
record Payload(long size, Supplier<InputStream> streams, Consumer<Consumer<ByteBuffer>> slices) {
  static Payload of(PartBuffer buffer) {
    return new Payload(buffer.size(), buffer::open, buffer::forEachSegment);
  }

  static Payload of(byte[] bytes) {
    return new Payload(
        bytes.length,
        () -> new ByteArrayInputStream(bytes),
        reader -> reader.accept(ByteBuffer.wrap(bytes)));
  }

  RequestBody body() {
    return RequestBody.fromContentProvider(streams::get, size, "application/octet-stream");
  }
}
