package org.hashdrop.testing.s3;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;

/** The stored data. A change that reads first holds this object's lock. */
final class Bucket {
  static final String NAME = "strict";
  static final String REGION = "us-east-1";
  static final String ACCESS_KEY = "strict-access-key";
  static final String SECRET_KEY = "strict-secret-key";

  record Entry(
      Blob content, String etag, Attributes attributes, List<Long> partSizes, Instant modified) {
    Entry at(Instant time) {
      return new Entry(content, etag, attributes, partSizes, time);
    }
  }

  /** The size sent differs from the content's only after {@link Fault#STORE_SHORT}. */
  record Part(
      Blob content,
      long sizeSent,
      String etag,
      Map<Algorithm, String> checksums,
      Instant modified) {
    Part at(Instant time) {
      return new Part(content, sizeSent, etag, checksums, time);
    }
  }

  record Upload(
      String id,
      String key,
      Attributes attributes,
      Algorithm algorithm,
      boolean fullObjectChecksum,
      NavigableMap<Integer, Part> parts,
      Instant initiated) {
    Upload at(Instant time) {
      return new Upload(id, key, attributes, algorithm, fullObjectChecksum, parts, time);
    }
  }

  final NavigableMap<String, Entry> objects = new ConcurrentSkipListMap<>(Bucket::compareKeys);
  final Map<String, Upload> uploads = new ConcurrentHashMap<>();
  final Queue<Write> writes = new ConcurrentLinkedQueue<>();
  final Map<Blob, String> madeOfOpenUpload = Collections.synchronizedMap(new WeakHashMap<>());
  final Set<Blob> unreadable =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));
  volatile boolean listsInOrder = true;
  private final AtomicLong uploadCount = new AtomicLong();

  /** UTF-8 byte order, which is code point order and not the order of String.compareTo. */
  static int compareKeys(String a, String b) {
    int shared = Math.min(a.length(), b.length());
    for (int i = 0; i < shared; i++) {
      if (a.charAt(i) != b.charAt(i)) {
        return Integer.compare(a.codePointAt(i), b.codePointAt(i));
      }
    }
    return Integer.compare(a.length(), b.length());
  }

  static String quote(String etag) {
    return '"' + etag + '"';
  }

  static boolean matches(String condition, String etag) {
    return condition.equals("*") || condition.replace("\"", "").equals(etag);
  }

  Entry entry(String key) {
    Entry entry = objects.get(key);
    if (entry == null) {
      throw Refusal.of(404, "NoSuchKey", "No object has the key " + key);
    }
    return entry;
  }

  Upload upload(Call call) {
    Upload upload = uploads.get(call.uploadId());
    if (upload == null || !upload.key().equals(call.key())) {
      throw Refusal.of(404, "NoSuchUpload", "The key has no open upload " + call.uploadId());
    }
    return upload;
  }

  /** Ids sort by age, which is how the uploads of one key are listed. */
  String begin(String key, Attributes attributes, Algorithm algorithm, boolean fullObjectChecksum) {
    String id =
        HexFormat.of().toHexDigits(uploadCount.incrementAndGet()) + "._" + UUID.randomUUID();
    uploads.put(
        id,
        new Upload(
            id,
            key,
            attributes,
            algorithm,
            fullObjectChecksum,
            new ConcurrentSkipListMap<>(),
            Instant.now()));
    return id;
  }

  List<Upload> sortedUploads() {
    return uploads.values().stream()
        .sorted(Comparator.comparing(Upload::key, Bucket::compareKeys).thenComparing(Upload::id))
        .toList();
  }

  void recordWrite(Call call, Attributes asked) {
    writes.add(new Write(call.op(), call.key(), asked.storageClass(), asked.sse(), asked.kmsKey()));
  }

  synchronized void age(Duration by) {
    objects.replaceAll((key, entry) -> entry.at(entry.modified().minus(by)));
    uploads.replaceAll((id, upload) -> upload.at(upload.initiated().minus(by)));
    for (Upload upload : uploads.values()) {
      upload.parts().replaceAll((number, part) -> part.at(part.modified().minus(by)));
    }
  }
}
