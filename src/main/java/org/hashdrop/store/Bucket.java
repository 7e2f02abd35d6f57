package org.hashdrop.store;

import com.google.common.base.Throwables;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.memory.PartBuffer;
import org.hashdrop.memory.Payload;
import org.springframework.stereotype.Component;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.utils.DateUtils;

/**
 * Whole objects in the bucket. Every failure is a {@link ProblemException}, thrown after retries.
 */
@Component
public final class Bucket {
  static final Set<String> ARCHIVES = Set.of("GLACIER", "DEEP_ARCHIVE");

  private static final int PAGE = 1000;
  private static final int RECORD_READS = 3;

  private final S3Client s3;
  private final ObjectCalls objects;
  private final String name;
  private final String description;
  private final WriteOptions options;
  private final WriteChecks checks;
  private final AwsRequestOverrideConfiguration brief;
  private final StoreThreads threads;

  Bucket(Connection connection, StoreThreads threads) {
    this.s3 = connection.client();
    this.objects = connection.objects();
    this.name = connection.bucket();
    this.description = connection.description();
    this.options = connection.writeOptions();
    this.checks = connection.writeChecks();
    this.brief = connection.brief();
    this.threads = threads;
  }

  /** Describes the store, for messages and logs. */
  public String description() {
    return description;
  }

  /** Throws if the store is unavailable. This distinguishes an outage from one object's failure. */
  @Internal
  public void requireAnswer() {
    page("tmp/probe/", "", 1);
  }

  public Optional<StoredObject> head(String key) {
    return objects.head(key).map(found -> describe(key, found));
  }

  private static StoredObject describe(String key, SdkHttpResponse found) {
    return new StoredObject(
        key,
        Long.parseLong(found.firstMatchingHeader("Content-Length").orElseThrow()),
        found
            .firstMatchingHeader("Last-Modified")
            .map(DateUtils::parseRfc822Date)
            .orElse(Instant.EPOCH),
        found.firstMatchingHeader("Content-Type").orElse(null),
        found.firstMatchingHeader("x-amz-archive-status").isPresent()
            || found
                .firstMatchingHeader("x-amz-storage-class")
                .filter(ARCHIVES::contains)
                .isPresent(),
        found.firstMatchingHeader(ObjectLabel.HELD_HEADER).isPresent());
  }

  /** Writes a small record of our own, with a checksum that {@link #readRecord} verifies. */
  public void putRecord(String key, Object record) {
    put(key, Payload.of(Records.encode(record)), ObjectLabel.of("application/json"), options);
  }

  public <T> Optional<T> readRecord(String key, Class<T> type) {
    for (int attempt = 0; attempt < RECORD_READS; attempt++) {
      Optional<byte[]> bytes =
          StoreErrors.ifPresent(
              "read",
              key,
              () -> s3.getObjectAsBytes(get -> get.bucket(name).key(key)).asByteArrayUnsafe());
      Optional<T> record = bytes.flatMap(found -> Records.decode(found, type));
      if (bytes.isEmpty() || record.isPresent()) {
        return record;
      }
    }
    throw Problem.DAMAGED.because(
        "The object " + Json.quote(key) + " does not match its checksum.");
  }

  /**
   * Opens the bytes from {@code start} up to but not including {@code end}. An interrupted read is
   * resumed. The caller closes the stream, which aborts the rest of the download.
   */
  public InputStream open(String key, long start, long end) {
    return new ResumingStream(
        key, start, end, from -> objects.get(key, "bytes=" + from + "-" + (end - 1)));
  }

  /** Writes an empty object, whose key carries all the information. */
  public void touch(String key) {
    put(key, new byte[0]);
  }

  @Internal
  public void put(String key, byte[] bytes) {
    put(key, Payload.of(bytes), ObjectLabel.of(ContentTypes.BINARY), options);
  }

  public void put(String key, PartBuffer buffer, String contentType) {
    put(key, buffer, ObjectLabel.of(contentType));
  }

  void put(String key, PartBuffer buffer, ObjectLabel label) {
    threads.send(buffer, () -> put(key, buffer, label, options));
  }

  void putPiece(String key, Payload payload) {
    put(key, payload, ObjectLabel.of(ContentTypes.BINARY), options.inDefaultClass());
  }

  private void put(String key, Payload payload, ObjectLabel label, WriteOptions how) {
    checks.writeWithChecksums(
        payload,
        headers -> {
          headers.putAll(how.objectHeaders(label));
          objects.put(key, headers, payload);
          return null;
        });
  }

  /** Deletes an object, if it exists. */
  public void delete(String key) {
    objects.delete(key);
  }

  /** Deletes with single calls in parallel, since not every store has a bulk delete. */
  public void deleteAll(List<String> keys) {
    threads.forEach(keys, this::delete);
  }

  /** Every object under {@code prefix} in key order. Pages are fetched as the stream is read. */
  public Stream<StoredObject> list(String prefix) {
    return list(prefix, "");
  }

  /** Like {@link #list(String)}, but starts at the first key after {@code after}. */
  public Stream<StoredObject> list(String prefix, String after) {
    return Pages.stream(listing(prefix, after, PAGE), this::fetch);
  }

  /** The objects that have no slash in their key, from the first after {@code after}. */
  public Stream<StoredObject> listRoot(String after, int pageSize) {
    return Pages.stream(
        listing("", after, pageSize).toBuilder().delimiter("/").build(), this::fetch);
  }

  /** The names of the folders directly under {@code prefix}. Each folder costs one call. */
  @Internal
  public Stream<String> folders(String prefix) {
    return Pages.stream(
        "",
        after -> {
          List<StoredObject> next = page(prefix, after, 1);
          if (next.isEmpty()) {
            return new Pages.Page<String, String>(List.of(), null);
          }
          String key = next.get(0).key();
          int slash = key.indexOf('/', prefix.length());
          return slash < 0
              ? new Pages.Page<String, String>(List.of(), key)
              // "0" is the character after the slash.
              : new Pages.Page<>(
                  List.of(key.substring(prefix.length(), slash)), key.substring(0, slash) + "0");
        });
  }

  /** The objects with no slash in their key that one call finds, however many folders there are. */
  List<StoredObject> firstPageOfRoot(int pageSize) {
    return fetch(listing("", "", pageSize).toBuilder().delimiter("/").build()).items();
  }

  /** The next {@code count} objects under {@code prefix}, or all that are left; at most 1,000. */
  public List<StoredObject> page(String prefix, String after, int count) {
    return Pages.stream(listing(prefix, after, count), this::fetch)
        .limit(Math.min(count, PAGE))
        .toList();
  }

  private ListObjectsV2Request listing(String prefix, String after, int pageSize) {
    return ListObjectsV2Request.builder()
        .bucket(name)
        .prefix(prefix)
        .startAfter(after.isEmpty() ? null : after)
        .maxKeys(Math.min(pageSize, PAGE))
        .overrideConfiguration(brief)
        .build();
  }

  private Pages.Page<ListObjectsV2Request, StoredObject> fetch(ListObjectsV2Request request) {
    ListObjectsV2Response page =
        StoreErrors.translating("list", request.prefix(), () -> ask(request));
    return new Pages.Page<>(
        page.contents().stream()
            .map(
                found ->
                    new StoredObject(found.key(), found.size(), found.lastModified(), null, false))
            .toList(),
        Boolean.TRUE.equals(page.isTruncated())
            ? request.toBuilder()
                .startAfter(null)
                .continuationToken(page.nextContinuationToken())
                .build()
            : null);
  }

  /**
   * Lists one page. XML cannot carry a control character, which another tool's key may contain, so
   * a parse error is retried with URL encoding. That is not the default, because Ceph does not
   * encode the prefix that it echoes, and the SDK decodes it anyway.
   */
  private ListObjectsV2Response ask(ListObjectsV2Request request) {
    try {
      return s3.listObjectsV2(request);
    } catch (SdkClientException e) {
      if (Throwables.getCausalChain(e).stream().noneMatch(XMLStreamException.class::isInstance)) {
        throw e;
      }
      return s3.listObjectsV2(request.toBuilder().encodingType(EncodingType.URL).build());
    }
  }
}
