package org.hashdrop.http;

import static org.hashdrop.testing.Background.soon;

import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Programs;
import org.hashdrop.testing.ServiceProcess;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Zips past the limits of the old format, from a small heap, as unzip and Python read them. */
@Tag("stress")
class ZipLimitsTest {
  private static final String CHECK =
      """
      import hashlib, sys, zipfile
      with zipfile.ZipFile(sys.argv[1]) as archive:
          names = archive.namelist()
          assert len(set(names)) == int(sys.argv[2]), len(names)
          for name in names:
              digest = hashlib.sha256()
              with archive.open(name) as entry:
                  while block := entry.read(1 << 20):
                      digest.update(block)
              assert name.endswith('\\u5199\\u771f ' + digest.hexdigest()), name
      """;

  @TempDir Path folder;

  private void check(Http http, int entries) throws Exception {
    Path zip = folder.resolve("all.zip");
    try (InputStream body = http.stream("/download?prefix=t/").body()) {
      Files.copy(body, zip);
    }
    Programs.run("unzip", "-tqq", zip.toString());
    Programs.run("python3", "-c", CHECK, zip.toString(), String.valueOf(entries));
  }

  @Test
  void moreThan65535Entries() throws Exception {
    int count = 66_000;
    try (StrictS3 store = StrictS3.start();
        ServiceProcess service = ServiceProcess.run(Settings.on(store))) {
      byte[] file = Bytes.fresh(10);
      String name = "x".repeat(200) + "/写真 " + Bytes.sha256(file);
      service.http().put("/files/t/0/" + Http.encode(name), file).is(200);
      String version = store.keys("names/").get(0);
      for (int i = 1; i < count; i++) {
        store.put(version.replace("t/0/", "t/" + i + "/"), store.bytes(version));
      }

      check(service.http(), count);

      soon().until(() -> store.keys("tmp/").isEmpty());
    }
  }

  @Test
  void aFileOfMoreThan4GibAndOneBehindIt() throws Exception {
    long size = (4L << 30) + 1000;
    try (ServiceProcess service = ServiceProcess.run(Settings.embedded())) {
      String large = "a 写真 " + Bytes.sha256(Bytes.stream(size, 1));
      byte[] small = Bytes.fresh(10);
      service.http().putChunked("/files/t/" + Http.encode(large), Bytes.stream(size, 1)).is(200);
      service.http().put("/files/t/" + Http.encode("b 写真 " + Bytes.sha256(small)), small).is(200);

      check(service.http(), 2);
    }
  }
}
