package org.hashdrop.download.zip;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Base64;
import java.util.stream.IntStream;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sizes;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.store.Workspace;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The list of entries that ends a zip file. A long list is kept in the bucket to save memory. */
final class CentralDirectory implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(CentralDirectory.class);
  private static final int MOST_HELD = 128 * Sizes.KIB;

  record Page(String base64) {}

  private final Bucket bucket;
  private final Workspace workspace = Workspace.forStaging();
  private final Heartbeats.Hold hold;
  private final ByteArrayOutputStream held = new ByteArrayOutputStream();
  private int pages;
  private long size;

  CentralDirectory(Bucket bucket, Heartbeats heartbeats) {
    this.bucket = bucket;
    hold = heartbeats.hold(workspace.dataKey());
  }

  void add(byte[] header) {
    if (held.size() + header.length > MOST_HELD) {
      bucket.putRecord(
          key(pages++), new Page(Base64.getEncoder().encodeToString(held.toByteArray())));
      held.reset();
    }
    held.writeBytes(header);
    size += header.length;
  }

  /** Writes the list, and returns its length in bytes. */
  long writeTo(OutputStream out) throws IOException {
    for (int number = 0; number < pages; number++) {
      Page page =
          bucket
              .readRecord(key(number), Page.class)
              .orElseThrow(
                  () ->
                      Problem.STORE_UNAVAILABLE.because("The zip file's list of entries is lost."));
      out.write(Base64.getDecoder().decode(page.base64()));
    }
    held.writeTo(out);
    return size;
  }

  private String key(int page) {
    return workspace.key("zip-" + page);
  }

  @Override
  public void close() {
    hold.close();
    try {
      bucket.deleteAll(IntStream.range(0, pages).mapToObj(this::key).toList());
    } catch (ProblemException e) {
      log.warn("{} The sweep will remove it.", e.forLog());
    }
  }
}
