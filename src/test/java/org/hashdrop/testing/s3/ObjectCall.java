package org.hashdrop.testing.s3;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.testing.s3.Bucket.Entry;
import org.hashdrop.testing.s3.Rules.Conditions;

/** Carries out one call on whole objects. */
record ObjectCall(Bucket bucket, Rules rules, Call call, Payload payload, boolean storeShort) {
  private static final Pattern RANGE =
      Pattern.compile("bytes=(?:(\\d{1,18})-(\\d{0,18})|-(\\d{1,18}))");

  Response put() {
    Refusal.requireAtMost(
        payload.content().size(), rules.maxSinglePut, "EntityTooLarge", "The size of a single PUT");
    Attributes attributes = Attributes.of(call, rules);
    commit(new Entry(kept(payload.content()), payload.md5(), attributes, List.of(), Instant.now()));
    bucket.recordWrite(call, attributes);
    return payload.acknowledge().with(Attributes.SSE, attributes.sse());
  }

  Response copy() {
    Entry source = source();
    Refusal.requireAtMost(
        source.content().size(),
        rules.maxSingleCopy,
        "InvalidRequest",
        "The size of a single copy");
    String directive = call.headers().getOrDefault("x-amz-metadata-directive", "COPY");
    boolean replace = directive.equals("REPLACE");
    Refusal.require(
        replace || directive.equals("COPY"), "InvalidArgument", "No directive " + directive);
    Refusal.require(
        replace
            || !sourceKey().equals(call.key())
            || call.header("x-amz-storage-class") != null
            || call.header(Attributes.SSE) != null,
        "InvalidRequest",
        "A copy onto itself must change something");
    Attributes asked = Attributes.of(call, rules);
    String etag = source.partSizes().isEmpty() ? source.etag() : source.content().hex("MD5");
    var copy =
        new Entry(
            kept(Blob.join(List.of(source.content()))),
            etag,
            replace ? asked : asked.withHeadersOf(source.attributes()),
            List.of(),
            Instant.now());
    commit(copy);
    bucket.recordWrite(call, asked);
    return new Xml("CopyObjectResult")
        .add("ETag", Bucket.quote(etag))
        .add("LastModified", copy.modified())
        .response(200);
  }

  Response get() {
    Entry entry = call.op() == Op.HEAD_OBJECT ? bucket.entry(call.key()) : readable(call.key());
    requireMatch("if-match", entry);
    String unless = call.header("if-none-match");
    boolean unchanged = unless != null && Bucket.matches(unless, entry.etag());
    Response response = unchanged ? new Response(304) : range(entry.content());
    Attributes attributes = entry.attributes();
    attributes.headers().forEach(response::with);
    Attributes.CONTENT_HEADERS.forEach(
        name -> response.with(name, call.query().get("response-" + name)));
    return response
        .with("ETag", Bucket.quote(entry.etag()))
        .with("Last-Modified", entry.modified())
        .with("Accept-Ranges", "bytes")
        .with(
            "x-amz-storage-class",
            attributes.storageClass().equals("STANDARD") ? null : attributes.storageClass())
        .with(Attributes.SSE, attributes.sse())
        .with(Attributes.KMS_KEY, attributes.kmsKey());
  }

  /** Like AWS, ignores a Range that is not one well-formed range. */
  private Response range(Blob content) {
    Matcher range = RANGE.matcher(call.headers().getOrDefault("range", ""));
    if (!range.matches()) {
      return new Response(200, content);
    }
    long size = content.size();
    boolean suffix = range.group(3) != null;
    long first =
        suffix
            ? Math.max(0, size - Long.parseLong(range.group(3)))
            : Long.parseLong(range.group(1));
    long last =
        suffix || range.group(2).isEmpty() ? Long.MAX_VALUE : Long.parseLong(range.group(2));
    if (last < first) {
      return new Response(200, content);
    }
    if (first >= size) {
      throw Refusal.of(416, "InvalidRange", "The object has " + size + " bytes");
    }
    last = Math.min(last, size - 1);
    return new Response(206, content.slice(first, last + 1))
        .with("Content-Range", "bytes " + first + "-" + last + "/" + size);
  }

  Response delete() {
    bucket.objects.remove(call.key());
    return new Response(204).with("x-amz-delete-marker", rules.deleteMarkers ? true : null);
  }

  Response deleteMany() {
    Refusal.require(rules.deleteObjects, "NotImplemented", "This store has no DeleteObjects");
    Refusal.require(
        call.header("content-md5") != null || !payload.checksums().isEmpty(),
        "InvalidRequest",
        "DeleteObjects needs Content-MD5 or a checksum");
    var objects = Xml.read(payload.content(), "Object");
    Refusal.requireAtMost(objects.size(), 1000, "MalformedXML", "The number of keys");
    boolean quiet = "true".equals(Xml.read(payload.content(), "Delete").get(0).get("Quiet"));
    Xml result = new Xml("DeleteResult");
    for (var object : objects) {
      bucket.objects.remove(object.get("Key"));
      if (!quiet) {
        result.open("Deleted").add("Key", object.get("Key")).end();
      }
    }
    return result.response(200);
  }

  Blob kept(Blob content) {
    return storeShort ? content.slice(0, content.size() - 1) : content;
  }

  void commit(Entry entry) {
    boolean create = call.header("if-none-match") != null;
    boolean update = call.header("if-match") != null;
    Refusal.require(
        rules.conditions != Conditions.REFUSED || !(create || update),
        "NotImplemented",
        "This store has no conditional writes");
    boolean honoured =
        rules.conditions == Conditions.HONOURED
            || (rules.conditions == Conditions.HONOURED_ON_PUT_ONLY && call.op() == Op.PUT_OBJECT);
    synchronized (bucket) {
      if (honoured && create && bucket.objects.containsKey(call.key())) {
        throw Refusal.of(412, "PreconditionFailed", "The key exists");
      }
      if (honoured && update) {
        requireMatch("if-match", bucket.entry(call.key()));
      }
      bucket.objects.put(call.key(), entry);
    }
  }

  Entry source() {
    Entry source = readable(sourceKey());
    requireMatch("x-amz-copy-source-if-match", source);
    return source;
  }

  private String sourceKey() {
    String[] path =
        Exchange.decode(call.header("x-amz-copy-source")).replaceFirst("^/", "").split("/", 2);
    if (path.length < 2 || !path[0].equals(Bucket.NAME)) {
      throw Refusal.of(404, "NoSuchBucket", "No bucket " + path[0]);
    }
    return path[1];
  }

  private Entry readable(String key) {
    Entry entry = bucket.entry(key);
    if (Set.of("GLACIER", "DEEP_ARCHIVE").contains(entry.attributes().storageClass())) {
      throw Refusal.violation(403, "InvalidObjectState", "An archived object cannot be read");
    }
    if (bucket.unreadable.contains(entry.content())) {
      throw Refusal.of(409, "BrokenMPU", "The object's parts are gone");
    }
    return entry;
  }

  private void requireMatch(String header, Entry entry) {
    String condition = call.header(header);
    if (condition != null && !Bucket.matches(condition, entry.etag())) {
      throw Refusal.of(412, "PreconditionFailed", header + " does not hold");
    }
  }
}
