package org.hashdrop.http.body;

import com.github.luben.zstd.util.Native;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.SetupException;
import org.hashdrop.memory.BufferBudget;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Component;

/** Decodes the Content-Encoding of a raw upload. */
@Internal
@Component
@Lazy
public final class CompressedUploads {
  private static final int LEAST_DECODERS = 4;
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final CompressionSettings settings;
  private final Semaphore zstdDecoders;

  CompressedUploads(CompressionSettings settings, BufferBudget budget) {
    this.settings = settings;

    // Decoder windows are outside the heap. Together they may be as large as the memory budget.
    zstdDecoders =
        new Semaphore(
            (int) Math.max(LEAST_DECODERS, budget.capacity() >> Compression.ZSTD_WINDOW_LOG), true);
    if (settings.compression()) {
      try {
        Native.load();
      } catch (LinkageError e) {
        throw new SetupException(
            "UPLOAD_HTTP_COMPRESSION needs zstd's native library, which cannot be loaded; point -DZstdTempFolder at a folder from which programs may run.",
            e);
      }
    }
  }

  /** The coding to decode, or empty if the body is stored as it is. */
  public Optional<Compression> codingOf(DeclaredChecksums.Headers headers) {
    List<String> codings = settings.compression() ? Codings.listed(headers) : List.of();
    if (codings.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        Compression.named(codings.get(0))
            .filter(only -> codings.size() == 1)
            .orElseThrow(
                () ->
                    Problem.TYPE_NOT_ALLOWED
                        .because(
                            "Content-Encoding "
                                + Json.quote(String.join(", ", codings))
                                + " cannot be decoded. Use gzip, zstd or none.")
                        .accepting("gzip, zstd")));
  }

  /**
   * Returns the decompressed stream. The caller closes it, which leaves {@code body} open. By the
   * standards a checksum covers the compressed bytes, but most clients know only the file's
   * checksum, so either is accepted.
   */
  public InputStream open(Compression coding, InputStream body, DeclaredChecksums declared) {
    boolean limited = coding == Compression.ZSTD;
    if (limited && !Uninterruptibles.tryAcquireUninterruptibly(zstdDecoders, PATIENCE)) {
      throw Problem.BUSY.because("Too many zstd bodies are arriving. Try again, or use gzip.");
    }
    return new DecodedBody(
        coding,
        body,
        declared,
        settings.maxExpansion(),
        limited ? zstdDecoders::release : () -> {});
  }
}
