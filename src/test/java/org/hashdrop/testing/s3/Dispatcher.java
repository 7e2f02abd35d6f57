package org.hashdrop.testing.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** Takes each request through its hooks, fault, checks and operation, and keeps the counts. */
final class Dispatcher implements Listener.Handler {
  record Hook(Op op, Consumer<Call> action) {}

  private static final DateTimeFormatter AMZ_DATE =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmssX");

  final Faults faults = new Faults();
  final List<Hook> before = new CopyOnWriteArrayList<>();
  final List<Hook> after = new CopyOnWriteArrayList<>();
  final Queue<String> violations = new ConcurrentLinkedQueue<>();
  final Map<Op, Integer> calls = new ConcurrentHashMap<>();
  final LongAdder received = new LongAdder();
  final AtomicInteger active = new AtomicInteger();
  private final Bucket bucket;
  private final Rules rules;

  volatile boolean objectLock;

  Dispatcher(Bucket bucket, Rules rules) {
    this.bucket = bucket;
    this.rules = rules;
  }

  @Override
  public boolean handle(Exchange exchange) throws IOException, InterruptedException {
    active.incrementAndGet();
    calls.merge(exchange.call.op(), 1, Integer::sum);
    try {
      return serve(exchange);
    } catch (Refusal refusal) {
      // The body was not read to its end, so the connection cannot go on.
      Response response = refuse(exchange.call, refusal).with("Connection", "close");
      exchange.send(response, response.body);
      return false;
    } catch (RuntimeException | AssertionError e) {
      // A failure on this thread would otherwise be invisible to the test.
      if (!exchange.isCut()) {
        report(exchange.call, "a hook or the server failed: " + e);
      }
      return false;
    } finally {
      active.decrementAndGet();
    }
  }

  private boolean serve(Exchange exchange) throws IOException, InterruptedException {
    Call call = exchange.call;
    run(before, call);
    CountDownLatch cleared = faults.cleared();
    Fault fault = faults.draw(call);
    if (fault == Fault.HANG) {
      cleared.await();
      return false;
    }
    if (fault == Fault.DELAY) {
      Thread.sleep(faults.delay.toMillis());
    }
    boolean cut = fault == Fault.CUT_REQUEST;
    byte[] body =
        exchange.read(cut ? exchange.length() / 2 : exchange.length(), rules.idleCut, received);
    if (cut || exchange.isCut()) {
      return false;
    }
    Response response;
    try {
      failIfAsked(fault);
      admit(exchange);
      response = perform(call, body, fault);
      run(after, call);
    } catch (Refusal refusal) {
      response = refuse(call, refusal);
    }
    if (fault == Fault.LOST_ANSWER) {
      return false;
    }
    if (fault == Fault.CUT_RESPONSE) {
      exchange.send(response, response.body.slice(0, response.body.size() / 2));
      return false;
    }
    boolean flip = fault == Fault.FLIP_RESPONSE_BIT && response.status < 300;
    exchange.send(response, flip ? response.body.withFlippedBit() : response.body);
    return !"close".equalsIgnoreCase(call.header("connection"));
  }

  private static void failIfAsked(Fault fault) {
    if (fault == Fault.SLOW_DOWN) {
      throw Refusal.of(503, "SlowDown", "An injected fault");
    }
    if (fault == Fault.ERROR_500 || fault == Fault.ERROR_IN_200) {
      throw Refusal.of(fault == Fault.ERROR_500 ? 500 : 200, "InternalError", "An injected fault");
    }
  }

  private void admit(Exchange exchange) {
    Call call = exchange.call;
    String credential =
        call.headers().getOrDefault("authorization", "Credential=" + call.text("X-Amz-Credential"));
    if (!credential.contains("Credential=" + Bucket.ACCESS_KEY + "/")) {
      throw Refusal.of(403, "InvalidAccessKeyId", "The access key id is not known");
    }
    if (rules.expiresPresigned && call.query().containsKey("X-Amz-Expires")) {
      Instant signed = Instant.from(AMZ_DATE.parse(call.text("X-Amz-Date")));
      if (Instant.now().isAfter(signed.plusSeconds(call.number("X-Amz-Expires", 0)))) {
        throw Refusal.of(403, "AccessDenied", "Request has expired");
      }
    }
    if (!exchange.bucket.equals(Bucket.NAME)) {
      throw Refusal.of(404, "NoSuchBucket", "No bucket " + exchange.bucket);
    }
    Refusal.requireAtMost(
        call.key().getBytes(UTF_8).length,
        rules.maxKeyBytes,
        "KeyTooLongError",
        "The size of the key");
    for (String segment : call.key().split("/", -1)) {
      Refusal.requireAtMost(
          segment.getBytes(UTF_8).length,
          rules.maxKeySegmentBytes,
          "XMinioInvalidObjectName",
          "The size of a key segment");
    }
    boolean startsObject =
        call.op() == Op.PUT_OBJECT || call.op() == Op.COPY_OBJECT || call.op() == Op.CREATE_UPLOAD;
    Refusal.require(
        startsObject || call.header(Attributes.SSE) == null,
        "InvalidArgument",
        "This operation takes no " + Attributes.SSE);
  }

  private Response perform(Call call, byte[] body, Fault fault) {
    Payload payload = Payload.verify(call, body, rules, fault == Fault.FLIP_REQUEST_BIT);
    if (objectLock
        && call.op().carriesContent()
        && call.header("content-md5") == null
        && payload.checksums().isEmpty()) {
      throw Refusal.of(
          400, "InvalidRequest", "With Object Lock a write needs Content-MD5 or a checksum header");
    }
    // A client finds out what is checked by trying it.
    boolean mustBeChecked = call.op().carriesContent() && !call.key().contains("/checksum-trial");
    if (mustBeChecked && payload.content().size() > 0 && !payload.checked()) {
      report(call, "the content came with no integrity check");
    }
    var object = new ObjectCall(bucket, rules, call, payload, fault == Fault.STORE_SHORT);
    var multipart = new MultipartCall(bucket, rules, call, payload, object);
    var list = new ListCall(bucket, rules, call);
    return switch (call.op()) {
      case HEAD_BUCKET -> new Response(200).with("x-amz-bucket-region", Bucket.REGION);
      case PUT_OBJECT -> object.put();
      case GET_OBJECT, HEAD_OBJECT -> object.get();
      case COPY_OBJECT -> object.copy();
      case DELETE_OBJECT -> object.delete();
      case DELETE_OBJECTS -> object.deleteMany();
      case CREATE_UPLOAD -> multipart.create();
      case UPLOAD_PART -> multipart.uploadPart();
      case UPLOAD_PART_COPY -> multipart.copyPart();
      case COMPLETE_UPLOAD -> multipart.complete(fault == Fault.HALF_COMPLETE);
      case ABORT_UPLOAD -> multipart.abort();
      case LIST_OBJECTS -> list.objects();
      case LIST_PARTS -> list.parts();
      case LIST_UPLOADS -> list.uploads();
      case OTHER ->
          throw Refusal.violation(
              501, "NotImplemented", "No such operation: " + call.query().keySet());
    };
  }

  private static void run(List<Hook> hooks, Call call) {
    for (Hook hook : hooks) {
      if (hook.op() == call.op()) {
        hook.action().accept(call);
      }
    }
  }

  private Response refuse(Call call, Refusal refusal) {
    if (refusal.violation) {
      report(call, refusal.code + ": " + refusal.getMessage());
    }
    return refusal.response();
  }

  private void report(Call call, String what) {
    violations.add(call.op() + " " + call.key() + ": " + what);
  }
}
