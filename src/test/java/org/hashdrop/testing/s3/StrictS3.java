package org.hashdrop.testing.s3;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.net.ssl.SSLContext;
import org.hashdrop.testing.PrivateCa;
import org.hashdrop.testing.s3.Bucket.Entry;

/**
 * An in-memory S3 server on loopback, with one bucket and path-style addresses. It enforces the
 * {@link Rules} of real stores, which the embedded store and Ceph do not, and can fail, delay or
 * cut a chosen call. It checks the access key id and chunk signatures, but not a request's
 * signature.
 */
public final class StrictS3 implements AutoCloseable {
  private final Bucket bucket = new Bucket();
  private final Dispatcher dispatcher;
  private final int port;
  private final SSLContext tls;
  private final Path caFile;
  private Listener listener;
  private volatile Entry lastSeed;

  private StrictS3(Rules rules, SSLContext tls, Path caFile) {
    this.tls = tls;
    this.caFile = caFile;
    dispatcher = new Dispatcher(bucket, rules);
    listener = new Listener(0, dispatcher, tls);
    port = listener.port();
  }

  public static StrictS3 start() {
    return start(Rules.aws());
  }

  public static StrictS3 start(Rules rules) {
    return new StrictS3(rules, null, null);
  }

  public static StrictS3 startWithTls(Rules rules, PrivateCa ca) throws Exception {
    return new StrictS3(rules, ca.serving("IP:127.0.0.1"), ca.pem());
  }

  public URI endpoint() {
    return URI.create((tls == null ? "http" : "https") + "://127.0.0.1:" + port);
  }

  public String bucket() {
    return Bucket.NAME;
  }

  public String region() {
    return Bucket.REGION;
  }

  public String accessKey() {
    return Bucket.ACCESS_KEY;
  }

  public String secretKey() {
    return Bucket.SECRET_KEY;
  }

  /** The settings that point Hashdrop at this server. */
  public Map<String, String> settings() {
    Map<String, String> settings =
        new HashMap<>(
            Map.of(
                "upload.bucket.name",
                bucket(),
                "upload.bucket.region",
                region(),
                "upload.bucket.endpoint",
                endpoint().toString(),
                "upload.bucket.access-key",
                accessKey(),
                "upload.bucket.secret-key",
                secretKey()));
    if (caFile != null) {
      settings.put("upload.network.ca-file", caFile.toString());
    }
    return settings;
  }

  public List<String> keys() {
    return keys("");
  }

  public List<String> keys(String prefix) {
    return bucket.objects.tailMap(prefix).keySet().stream()
        .takeWhile(key -> key.startsWith(prefix))
        .toList();
  }

  /** Throws if the key does not exist. */
  public byte[] bytes(String key) {
    return bucket.entry(key).content().toArray();
  }

  /** Throws if the key does not exist. */
  public StoredObject object(String key) {
    Entry entry = bucket.entry(key);
    Attributes attributes = entry.attributes();
    return new StoredObject(
        entry.content().size(),
        attributes.headers().get("content-type"),
        attributes.storageClass(),
        attributes.sse(),
        attributes.kmsKey(),
        attributes.metadata(),
        entry.partSizes(),
        entry.modified());
  }

  public void put(String key, byte[] bytes) {
    put(key, bytes, Attributes.DEFAULT_TYPE);
  }

  /** Stores an object without a call, and so without rules, hooks or faults. */
  public void put(String key, byte[] bytes, String contentType) {
    Attributes attributes = Attributes.ofType(contentType);
    Entry seed = lastSeed;
    // A run of equal objects shares one content, so that a million keys fit in the heap.
    if (seed == null
        || !seed.attributes().equals(attributes)
        || seed.content().size() != bytes.length
        || !Arrays.equals(seed.content().toArray(), bytes)) {
      Blob content = Blob.of(bytes.clone());
      seed = new Entry(content, content.hex("MD5"), attributes, List.of(), Instant.EPOCH);
      lastSeed = seed;
    }
    bucket.objects.put(key, seed.at(Instant.now()));
  }

  /** From now on a HEAD finds the object, and a read gets 409, until it is written again. */
  public void makeUnreadable(String key) {
    bucket.objects.compute(
        key,
        (same, entry) -> {
          Blob own = Blob.join(List.of(entry.content()));
          bucket.unreadable.add(own);
          return new Entry(
              own, entry.etag(), entry.attributes(), entry.partSizes(), entry.modified());
        });
  }

  /** True if a read of the key would give exactly these bytes. */
  public boolean serves(String key, byte[] bytes) {
    Entry entry = bucket.objects.get(key);
    return entry != null
        && !bucket.unreadable.contains(entry.content())
        && entry.content().isEqualTo(bytes);
  }

  /** From now on a write needs Content-MD5 or a verified x-amz-checksum header, as on AWS. */
  public void turnOnObjectLock() {
    dispatcher.objectLock = true;
  }

  /** If false, the second and third key of each page change places. */
  public void listInOrder(boolean sorted) {
    bucket.listsInOrder = sorted;
  }

  public void remove(String key) {
    bucket.objects.remove(key);
  }

  public List<OpenUpload> openUploads() {
    return bucket.sortedUploads().stream()
        .map(
            upload ->
                new OpenUpload(
                    upload.key(),
                    upload.id(),
                    upload.initiated(),
                    upload.parts().values().stream().map(part -> part.content().size()).toList()))
        .toList();
  }

  /** Opens a multipart upload without a call, and returns its id. */
  public String beginUpload(String key) {
    return bucket.begin(key, Attributes.ofType(Attributes.DEFAULT_TYPE), null, false);
  }

  /** Moves the time of every object, upload and part back. */
  public void age(Duration by) {
    bucket.age(by);
  }

  /** Every PUT, copy and start of a multipart upload that took effect. */
  public List<Write> writes() {
    return List.copyOf(bucket.writes);
  }

  /**
   * Every refusal for a broken rule, every write without an integrity check, and every hook that
   * threw. What a correct client can meet is left out: a missing key, a failed condition, a digest
   * mismatch.
   */
  public List<String> violations() {
    return List.copyOf(dispatcher.violations);
  }

  /** How many such requests arrived, whatever became of them. */
  public int calls(Op op) {
    return dispatcher.calls.getOrDefault(op, 0);
  }

  /** The bytes of request bodies read so far, with any chunk framing. */
  public long bytesReceived() {
    return dispatcher.received.sum();
  }

  public int activeRequests() {
    return dispatcher.active.get();
  }

  public void inject(Op op, Fault fault, int times) {
    inject(op, fault, times, key -> true);
  }

  public void inject(Op op, Fault fault, int times, Predicate<String> key) {
    dispatcher.faults.add(op, fault, times, key);
  }

  /** Gives this share of calls one of the faults that can happen to them. */
  public void injectRandomly(long seed, double rate, Set<Fault> faults) {
    dispatcher.faults.addRandom(seed, rate, faults);
  }

  /** Sets how long {@link Fault#DELAY} waits. The default is 200 ms. */
  public void delayBy(Duration delay) {
    dispatcher.faults.delay = delay;
  }

  /** How many calls have been given a fault. */
  public int faultsInjected() {
    return dispatcher.faults.fired.get();
  }

  /** The faults that such calls on this key have been given. */
  public List<Fault> faultsMet(Op op, String key) {
    return dispatcher.faults.met(op, key);
  }

  /** Cancels the faults to come and drops the calls that hang. Hooks and counts stay. */
  public void clearFaults() {
    dispatcher.faults.clear();
  }

  /** Runs the hook when a call's headers have arrived, before its body is read. It may block. */
  public void before(Op op, Consumer<Call> hook) {
    dispatcher.before.add(new Dispatcher.Hook(op, hook));
  }

  /** Runs the hook when a call has succeeded, before it is answered. It may block. */
  public void after(Op op, Consumer<Call> hook) {
    dispatcher.after.add(new Dispatcher.Hook(op, hook));
  }

  public void clearHooks() {
    dispatcher.before.clear();
    dispatcher.after.clear();
  }

  /**
   * Cuts every connection, interrupts blocked hooks and refuses new connections. The data stays.
   */
  public synchronized void goDown() {
    if (listener != null) {
      listener.stop();
      listener = null;
    }
  }

  /** Listens again on the same port. */
  public synchronized void comeBack() {
    if (listener == null) {
      listener = new Listener(port, dispatcher, tls);
    }
  }

  /** Forgets all data, faults, hooks, counts and violations, and comes back if down. */
  public void reset() {
    clearFaults();
    clearHooks();
    delayBy(Faults.DEFAULT_DELAY);
    bucket.objects.clear();
    bucket.uploads.clear();
    bucket.writes.clear();
    bucket.listsInOrder = true;
    lastSeed = null;
    dispatcher.faults.fired.set(0);
    dispatcher.violations.clear();
    dispatcher.calls.clear();
    dispatcher.received.reset();
    comeBack();
  }

  @Override
  public void close() {
    goDown();
  }
}
