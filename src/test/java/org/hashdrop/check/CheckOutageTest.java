package org.hashdrop.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Clamd;
import org.hashdrop.testing.Eventually;
import org.hashdrop.testing.Http;
import org.hashdrop.testing.Settings;
import org.hashdrop.testing.StubScanner;
import org.hashdrop.testing.TestService;
import org.hashdrop.testing.Tus;
import org.hashdrop.testing.s3.StrictS3;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckOutageTest {
  @TempDir private Path folder;

  @Test
  @Tag("daemon")
  void nothingPassesWhileTheScannerIsAwayAndNothingIsLost() throws Exception {
    byte[] file = Bytes.fresh(999);
    byte[] dropped = Bytes.fresh(999);
    try (StrictS3 store = StrictS3.start()) {
      Settings settings =
          Settings.on(store)
              .with("upload.check.clamd", folder.resolve("clamd.socket"))
              .with("upload.drop.quiet", "0s");
      Path waiting =
          Files.write(
              Files.createDirectory(settings.dataDir().resolve("drop")).resolve("a.bin"), dropped);
      try (TestService service = TestService.start(settings)) {
        Http http = service.http();
        Eventually.eventually(
            () ->
                assertThat(http.metric("hashdrop_errors_total{code=\"check-unavailable\"}"))
                    .isPositive());
        http.put("/uploads", file).problem(503, "check-unavailable");
        Tus tus = new Tus(http);
        String upload = tus.create(file.length);
        tus.patch(upload, file, 0, file.length).problem(503, "check-unavailable");
        assertThat(store.keys()).allMatch(key -> key.startsWith("tmp/"));
        assertThat(waiting).hasBinaryContent(dropped);

        try (Clamd unused = new Clamd(folder)) {
          assertThat(store.bytes(tus.get(upload).is(200).get("key"))).isEqualTo(file);
          Eventually.eventually(
              () -> assertThat(http.get("/files/a.bin").body()).isEqualTo(dropped));
        }
      }
    }
  }

  @Test
  void aSilentScannerIsAnOutage() throws IOException {
    try (StrictS3 store = StrictS3.start();
        ServerSocket silent = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        TestService service =
            TestService.start(
                Settings.on(store)
                    .with("upload.check.clamd", "127.0.0.1:" + silent.getLocalPort())
                    .with("upload.check.clamd-timeout", "500ms"))) {
      for (int size : new int[] {9, 20 * Bytes.MIB}) {
        service.http().put("/uploads", Bytes.fresh(size)).problem(503, "check-unavailable");
      }
      assertThat(store.keys()).isEmpty();
    }
  }

  @Test
  void aFileThatTheScannerFailsOnIsRejectedUnlessItFailsOnAll() throws IOException {
    AtomicInteger largestScanned = new AtomicInteger(100);
    AtomicInteger errors = new AtomicInteger();
    try (StrictS3 store = StrictS3.start();
        StubScanner scanner =
            new StubScanner(
                file ->
                    file.length > largestScanned.get() && errors.incrementAndGet() > 0
                        ? "Can't allocate memory ERROR"
                        : "OK");
        TestService service =
            TestService.start(Settings.on(store).with("upload.check.clamd", scanner.address()))) {
      assertThat(service.http().put("/uploads", Bytes.fresh(101)).problem(422, "rejected"))
          .contains("allocate memory");
      assertThat(errors).hasValue(3);
      assertThat(store.keys()).isEmpty();
      service.http().put("/uploads", Bytes.fresh(100)).is(200);

      largestScanned.set(0);
      service.http().put("/uploads", Bytes.fresh(101)).problem(503, "check-unavailable");
    }
  }
}
