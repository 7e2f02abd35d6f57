package org.hashdrop.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Reasons;
import org.hashdrop.memory.Payload;
import org.hashdrop.net.FailureKind;
import org.hashdrop.store.StoreSettings.PartCheck;
import org.hashdrop.store.client.DirectRequests.Request;
import org.hashdrop.time.Backoff;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.http.AbortableInputStream;
import software.amazon.awssdk.http.HttpExecuteResponse;

/**
 * Finds out whether the store verifies a checksum, by sending it a byte with a flipped bit. A store
 * may treat whole objects and S3 parts differently, so both are tested.
 */
final class ChecksumProbe implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(ChecksumProbe.class);
  private static final Payload INTACT = Payload.of(new byte[] {0});
  private static final Payload DAMAGED = Payload.of(new byte[] {1});
  private static final int TRIES = 3;
  private static final Backoff BACKOFF = new Backoff(Duration.ofMillis(100), Duration.ofSeconds(1));
  private static final int LONGEST_ERROR = 4096;

  /**
   * Stores have many codes for a wrong checksum, such as BadDigest and XAmzContentSHA256Mismatch.
   */
  private static final Pattern MISMATCH =
      Pattern.compile("(?i)<Code>[^<]*(digest|checksum|mismatch)");

  enum Verdict {
    VERIFIED,
    IGNORED,
    /** The store rejects the intact byte too, or rejects the damaged one for another reason. */
    UNUSABLE
  }

  private record Answer(int status, String etag, String body) {
    boolean isStored() {
      return status / 100 == 2;
    }

    Verdict onDamage() {
      if (isStored()) {
        return Verdict.IGNORED;
      }
      return MISMATCH.matcher(body).find() ? Verdict.VERIFIED : Verdict.UNUSABLE;
    }
  }

  private final Connection connection;
  private final Bucket bucket;
  private final Multiparts multiparts;
  private final Workspace workspace = Workspace.forStaging();
  private final List<String> stored = new ArrayList<>();
  private int keys;

  ChecksumProbe(Connection connection, Bucket bucket, Multiparts multiparts) {
    this.connection = connection;
    this.bucket = bucket;
    this.multiparts = multiparts;
  }

  /** Tests these kinds of checksum. Throws if the store does not respond. */
  Verdict judge(Set<PartCheck> kinds) {
    Map<String, String> checksums = WriteChecks.headers(kinds, INTACT);
    Verdict ofObject = put(checksums, DAMAGED).onDamage();
    if (ofObject != Verdict.VERIFIED) {
      return ofObject;
    }
    try {
      return put(checksums, INTACT).isStored() ? judgeAsPart(checksums) : Verdict.UNUSABLE;
    } catch (ProblemException e) {
      if (e.problem() != Problem.STORE_REFUSED) {
        throw e;
      }
      return Verdict.UNUSABLE;
    }
  }

  /** Each write gets a new key, because R2 and Google accept only one write a second to a key. */
  private String newKey() {
    return workspace.key("checksum-trial-" + keys++);
  }

  private Answer put(Map<String, String> checksums, Payload payload) {
    String key = newKey();
    Map<String, String> headers =
        connection
            .writeOptions()
            .inDefaultClass()
            .objectHeaders(ObjectLabel.of(ContentTypes.BINARY));
    headers.putAll(checksums);
    Answer answer = send(Request.ofObject(key, headers, payload));
    if (answer.isStored()) {
      stored.add(key);
    }
    return answer;
  }

  private Verdict judgeAsPart(Map<String, String> checksums) {
    String key = newKey();
    Multipart upload = multiparts.begin(key, ContentTypes.BINARY);
    try {
      Verdict verdict = send(Request.ofPart(key, upload.id(), 1, checksums, DAMAGED)).onDamage();
      if (verdict == Verdict.VERIFIED) {
        Answer intact = send(Request.ofPart(key, upload.id(), 1, checksums, INTACT));
        if (intact.isStored()) {
          upload.complete(List.of(upload.partOf(1, INTACT.size(), intact.etag(), checksums)));
          stored.add(key);
          return Verdict.VERIFIED;
        }
      }
      upload.abort();
      return verdict == Verdict.IGNORED ? Verdict.IGNORED : Verdict.UNUSABLE;
    } catch (ProblemException e) {
      upload.abortAfter(e);
      throw e;
    }
  }

  /** Bypasses the SDK, which would retry the deliberately damaged write. */
  private Answer send(Request request) {
    Answer answer = sendOnce(request);
    for (int tries = 1;
        tries < TRIES && FailureKind.ofStatus(answer.status()).isRetried();
        tries++) {
      Uninterruptibles.sleepUninterruptibly(BACKOFF.jitteredAfter(tries - 1));
      answer = sendOnce(request);
    }
    return answer;
  }

  private Answer sendOnce(Request request) {
    try {
      HttpExecuteResponse response = connection.direct().send(request);
      try (InputStream body =
          response.responseBody().orElseGet(AbortableInputStream::createEmpty)) {
        return new Answer(
            response.httpResponse().statusCode(),
            response.httpResponse().firstMatchingHeader("ETag").orElse(""),
            new String(body.readNBytes(LONGEST_ERROR), ISO_8859_1));
      }
    } catch (IOException | RuntimeException | LinkageError e) {
      throw Problem.STORE_UNAVAILABLE.because(
          "A test write failed (%s).".formatted(Reasons.of(e)), e);
    }
  }

  @Override
  public void close() {
    try {
      bucket.deleteAll(stored);
    } catch (ProblemException e) {
      log.debug("{} is left to the sweep.", workspace.prefix(), e);
    }
  }
}
