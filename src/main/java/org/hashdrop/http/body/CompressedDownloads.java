package org.hashdrop.http.body;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.camel.util.function.ThrowingRunnable;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sizes;
import org.hashdrop.store.ContentTypes;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Component;

/** Compresses whole downloads of text for clients that ask. */
@Internal
@Component
@Lazy
public final class CompressedDownloads {
  private static final Pattern TEXT_LIKE =
      Pattern.compile(
          "text/.*|.*[/+](json|xml|yaml)|application/(x-ndjson|x-yaml|javascript|sql|x-sql|x-sh|rtf|toml)");
  private static final Pattern ACCEPTED =
      Pattern.compile("\\s*([\\w*-]+)\\s*(?:;\\s*q\\s*=\\s*([01](?:\\.\\d*)?))?\\s*");
  private static final long LEAST_SIZE = Sizes.KIB;

  /** Each encoder holds up to 1.4 MB outside the heap. Further downloads go uncompressed. */
  private final Semaphore encoders = new Semaphore(32);

  private final boolean enabled;

  CompressedDownloads(CompressionSettings settings) {
    enabled = settings.compression();
  }

  /** True if the response depends on Accept-Encoding. */
  public boolean offers(String contentType, long size) {
    return enabled
        && size >= LEAST_SIZE
        && TEXT_LIKE.matcher(ContentTypes.essence(contentType)).matches();
  }

  public static Optional<Compression> preferred(@Nullable String acceptEncoding) {
    Map<String, Double> weights = new HashMap<>();
    for (String member :
        requireNonNullElse(acceptEncoding, "").toLowerCase(Locale.ROOT).split(",", -1)) {
      Matcher accepted = ACCEPTED.matcher(member);
      if (accepted.matches()) {
        weights.put(accepted.group(1), Double.valueOf(requireNonNullElse(accepted.group(2), "1")));
      }
    }
    // A client that accepts only "*" is more likely to support gzip than zstd.
    ToDoubleFunction<Compression> weight =
        coding ->
            weights.getOrDefault(
                coding.toString(), coding == Compression.GZIP ? weights.getOrDefault("*", 0.0) : 0);
    return Stream.of(Compression.values())
        .filter(
            coding ->
                weight.applyAsDouble(coding) > 0
                    && weight.applyAsDouble(coding) >= weights.getOrDefault("identity", 0.0))
        .max(Comparator.comparingDouble(weight));
  }

  /** Runs {@code send}, or returns false if all encoders are in use. */
  public boolean tryWithEncoder(ThrowingRunnable<IOException> send) throws IOException {
    if (!encoders.tryAcquire()) {
      return false;
    }
    try {
      send.run();
      return true;
    } finally {
      encoders.release();
    }
  }

  /**
   * Compresses {@code file} as it is read. If that read fails, the result fails before the coding's
   * trailer. Closing the result closes the file.
   */
  public static InputStream compress(Compression coding, InputStream file) {
    return new EncodedBody(coding, file);
  }
}
