package org.hashdrop.download.zip;

import java.io.BufferedOutputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.apache.commons.io.input.NullInputStream;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.Heartbeats;
import org.hashdrop.testing.OnSharedService;
import org.hashdrop.testing.Programs;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Zip files past the limits of the old format, as unzip and Python read them. */
@Tag("stress")
class ZipLimitsTest extends OnSharedService {
  /** Each entry's name ends in its size. Reading an entry to its end checks its CRC. */
  private static final String CHECK =
      """
      import sys, zipfile
      with zipfile.ZipFile(sys.argv[1]) as archive:
          names = set(archive.namelist())
          assert len(names) == int(sys.argv[2]), len(names)
          for name in names:
              size = 0
              with archive.open(name) as entry:
                  while block := entry.read(1 << 20):
                      size += len(block)
              assert name.endswith('\\u5199\\u771f %d' % size), name
      """;

  @TempDir Path folder;

  private String zip(List<Long> sizes) throws Exception {
    Path file = folder.resolve("all.zip");
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file));
        CentralDirectory directory =
            new CentralDirectory(service.bean(Bucket.class), service.bean(Heartbeats.class))) {
      ZipWriter zip = new ZipWriter(out, directory);
      for (int i = 0; i < sizes.size(); i++) {
        long size = sizes.get(i);
        zip.add(i + "/写真 " + size, Instant.now(), size, new NullInputStream(size));
      }
      zip.finish();
    }
    Programs.run("python3", "-c", CHECK, file.toString(), String.valueOf(sizes.size()));
    return file.toString();
  }

  @Test
  void moreThan65535Entries() throws Exception {
    Programs.run("unzip", "-tqq", zip(Collections.nCopies(66_000, 10L)));
  }

  @Test
  void aFileOfMoreThan4GibAndOneBehindIt() throws Exception {
    // unzip would take half a minute over the large one.
    Programs.run("unzip", "-tqq", zip(List.of((4L << 30) + 1000, 10L)), "1/*");
  }
}
