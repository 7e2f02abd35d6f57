package org.hashdrop.store;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.memory.Payload;
import org.hashdrop.net.FailureKind;
import org.hashdrop.store.StoreSettings.PartCheck;
import org.hashdrop.store.client.DirectRequests.Request;
import org.hashdrop.time.Ticker;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.utils.IoUtils;

/**
 * Finds the cheapest checksum that the store really verifies, by sending it a byte with a flipped
 * bit. Several stores take a checksum header and ignore it.
 */
@Component
final class ChecksumTrial implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(ChecksumTrial.class);
  private static final Payload INTACT = Payload.of(new byte[] {0});
  private static final Payload DAMAGED = Payload.of(new byte[] {1});

  private enum Verdict {
    VERIFIED,
    IGNORED,
    /** The store refuses the intact byte too. */
    REFUSED
  }

  /** Whether the store verifies the checksums now in use, and what the operator should know. */
  record Outcome(boolean verified, String checksums, Optional<String> warning) {}

  private final Connection connection;
  private final WriteChecks checks;
  private final Bucket bucket;
  private final Multiparts multiparts;
  private final StoreSettings settings;
  private volatile @Nullable Ticker retries;

  ChecksumTrial(
      Connection connection, Bucket bucket, Multiparts multiparts, StoreSettings settings) {
    this.connection = connection;
    this.checks = connection.writeChecks();
    this.bucket = bucket;
    this.multiparts = multiparts;
    this.settings = settings;
  }

  /** If the store is unavailable, this goes on in the background until it answers. */
  void runAtStart(boolean storeAnswers) {
    if (checks.isChosenByTrial() && !(storeAnswers && runAndLog())) {
      retries = new Ticker("checksum-trial", settings.timeout(), this::retry);
    }
  }

  private void retry() {
    if (runAndLog()) {
      close();
    }
  }

  private boolean runAndLog() {
    try {
      Outcome outcome = run();
      outcome.warning().ifPresent(log::warn);
      log.debug("Writes are sent with {}.", outcome.checksums());
      return true;
    } catch (ProblemException e) {
      log.debug("The store's checksums were not tried.", e);
      // Keys that may only read are enough for downloads.
      return e.problem() == Problem.STORE_REFUSED;
    }
  }

  /** Puts the result to use. Throws if the store is unavailable, or takes no write at all. */
  Outcome run() {
    if (!connection.direct().isReady()) {
      bucket.requireAnswer();
    }
    String key = Workspace.forStaging().key("checksum-trial");
    List<Set<PartCheck>> candidates = checks.candidates();
    Map<Set<PartCheck>, Verdict> verdicts = new HashMap<>();
    try {
      for (Set<PartCheck> kinds : candidates) {
        verdicts.put(kinds, judge(key, kinds));
        if (verdicts.get(kinds) == Verdict.VERIFIED) {
          checks.use(kinds);
          return verified(kinds, verdicts.get(candidates.get(0)) == Verdict.IGNORED);
        }
      }
    } finally {
      remove(key);
    }
    if (!verdicts.containsValue(Verdict.IGNORED)) {
      throw Problem.STORE_REFUSED.because(
          "The store refuses a write with %s. Check UPLOAD_BUCKET_PART_CHECK and the bucket's policy."
              .formatted(WriteChecks.describe(checks.inUse())));
    }
    return unverified();
  }

  private Outcome verified(Set<PartCheck> kinds, boolean firstWasIgnored) {
    String names = WriteChecks.describe(kinds);
    return new Outcome(
        true,
        names,
        firstWasIgnored && settings.partCheck() != null
            ? Optional.of(
                "The store ignores the checksum that UPLOAD_BUCKET_PART_CHECK names, so writes have %s; unset it."
                    .formatted(names))
            : Optional.empty());
  }

  private Outcome unverified() {
    String names = WriteChecks.describe(checks.inUse());
    return new Outcome(
        false,
        names,
        Optional.of(
            "The store takes a write whose %s is wrong, so damage on the way shows only at a download; %s."
                .formatted(
                    names,
                    checks.isChosenByTrial()
                        ? "it verifies no other checksum either"
                        : "try UPLOAD_BUCKET_PART_CHECK=md5")));
  }

  /** A store may treat whole objects and parts differently, so both are tried. */
  private Verdict judge(String key, Set<PartCheck> kinds) {
    Map<String, String> headers = WriteChecks.headers(kinds, INTACT);
    Map<String, String> ofObject =
        connection
            .writeOptions()
            .inDefaultClass()
            .objectHeaders(ObjectLabel.of(ContentTypes.BINARY));
    ofObject.putAll(headers);

    if (write(Request.ofObject(key, ofObject, DAMAGED)).isPresent()) {
      return Verdict.IGNORED;
    }
    return write(Request.ofObject(key, ofObject, INTACT)).isEmpty()
        ? Verdict.REFUSED
        : judgeAsPart(key, headers);
  }

  private Verdict judgeAsPart(String key, Map<String, String> headers) {
    Multipart upload = multiparts.begin(key, ContentTypes.BINARY);

    try {
      boolean ignored = write(Request.ofPart(key, upload.id(), 1, headers, DAMAGED)).isPresent();
      Optional<String> etag =
          ignored ? Optional.empty() : write(Request.ofPart(key, upload.id(), 1, headers, INTACT));
      if (etag.isEmpty()) {
        upload.abort();
        return ignored ? Verdict.IGNORED : Verdict.REFUSED;
      }
      upload.complete(List.of(upload.partOf(1, INTACT.size(), etag.get(), headers)));
      return Verdict.VERIFIED;
    } catch (ProblemException e) {
      upload.abortAfter(e);
      if (e.problem() != Problem.STORE_REFUSED) {
        throw e;
      }
      return Verdict.REFUSED;
    }
  }

  /** One try, since a refusal is what is looked for. Returns the ETag if the store took it. */
  private Optional<String> write(Request request) {
    String key = request.key();
    SdkHttpResponse answer;
    try {
      HttpExecuteResponse whole = connection.direct().send(request);
      whole.responseBody().ifPresent(body -> IoUtils.closeQuietly(body, null));
      answer = whole.httpResponse();
    } catch (IOException | RuntimeException e) {
      throw StoreErrors.translate("store", key, e);
    }
    if (answer.isSuccessful()) {
      return Optional.of(answer.firstMatchingHeader("ETag").orElse(""));
    }
    if (FailureKind.ofStatus(answer.statusCode()).isRetried()) {
      throw Problem.STORE_UNAVAILABLE.because(
          "The store failed to store %s (%d). Try again shortly."
              .formatted(Json.quote(key), answer.statusCode()));
    }
    return Optional.empty();
  }

  private void remove(String key) {
    try {
      bucket.delete(key);
    } catch (ProblemException e) {
      log.debug("{} is left to the sweep.", key, e);
    }
  }

  @Override
  public void close() {
    Ticker running = retries;
    if (running != null) {
      running.close();
    }
  }
}
