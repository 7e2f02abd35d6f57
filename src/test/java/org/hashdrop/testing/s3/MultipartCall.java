package org.hashdrop.testing.s3;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.hashdrop.testing.s3.Bucket.Entry;
import org.hashdrop.testing.s3.Bucket.Part;
import org.hashdrop.testing.s3.Bucket.Upload;

/** Carries out one step of a multipart upload. */
record MultipartCall(Bucket bucket, Rules rules, Call call, Payload payload, ObjectCall object) {
  private static final Pattern COPY_RANGE = Pattern.compile("bytes=(\\d{1,18})-(\\d{1,18})");

  Response create() {
    String declared = rules.checksumHeaders ? call.header("x-amz-checksum-algorithm") : null;
    Attributes attributes = Attributes.of(call, rules);
    String id =
        bucket.begin(
            call.key(),
            attributes,
            declared == null ? null : Algorithm.named(declared),
            "FULL_OBJECT".equals(call.header("x-amz-checksum-type")));
    bucket.recordWrite(call, attributes);
    return new Xml("InitiateMultipartUploadResult")
        .add("Bucket", Bucket.NAME)
        .add("Key", call.key())
        .add("UploadId", id)
        .response(200)
        .with("x-amz-checksum-algorithm", declared);
  }

  Response uploadPart() {
    Algorithm declared = bucket.upload(call).algorithm();
    Refusal.require(
        declared == null || payload.checksums().containsKey(declared),
        "InvalidRequest",
        "The upload declared " + declared + ", but the part has " + payload.checksums().keySet());
    if (!rules.undeclaredChecksums && declared == null && !payload.checksums().isEmpty()) {
      throw Refusal.of(400, "InvalidRequest", "The upload declared no checksum");
    }
    addPart(payload.content(), payload.md5(), payload.checksums());
    return payload.acknowledge();
  }

  Response copyPart() {
    Refusal.require(rules.partCopy, "NotImplemented", "This store has no UploadPartCopy");
    Algorithm declared = bucket.upload(call).algorithm();
    Blob content = copyRange(object.source().content());
    Part part =
        addPart(
            content,
            content.hex("MD5"),
            declared == null ? Map.of() : Map.of(declared, declared.of(content)));
    Xml result =
        new Xml("CopyPartResult")
            .add("ETag", Bucket.quote(part.etag()))
            .add("LastModified", part.modified());
    part.checksums().forEach((algorithm, value) -> result.add(algorithm.element(), value));
    return result.response(200);
  }

  private Blob copyRange(Blob source) {
    String header = call.header("x-amz-copy-source-range");
    if (header == null) {
      return source;
    }
    Matcher range = COPY_RANGE.matcher(header);
    Refusal.require(range.matches(), "InvalidArgument", "Not a copy range: " + header);
    long first = Long.parseLong(range.group(1));
    long last = Long.parseLong(range.group(2));
    Refusal.require(
        first <= last && last < source.size(),
        "InvalidArgument",
        header + " is not within " + source.size() + " bytes");
    Refusal.require(
        source.size() >= rules.minPart,
        "InvalidRequest",
        "The source is too small to copy by range");
    return source.slice(first, last + 1);
  }

  private Part addPart(Blob content, String etag, Map<Algorithm, String> checksums) {
    Refusal.require(call.partNumber() >= 1, "InvalidArgument", "Part numbers start at 1");
    Refusal.requireAtMost(call.partNumber(), rules.maxParts, "InvalidArgument", "The part number");
    Refusal.requireAtMost(content.size(), rules.maxPart, "EntityTooLarge", "The size of the part");
    var part = new Part(object.kept(content), content.size(), etag, checksums, Instant.now());
    synchronized (bucket) {
      bucket.upload(call).parts().put(call.partNumber(), part);
    }
    return part;
  }

  Response complete(boolean failsHalfway) {
    var listed = Xml.read(payload.content(), "Part");
    synchronized (bucket) {
      Upload upload = bucket.upload(call);
      List<Part> parts = choose(upload, listed);
      checkSizes(parts);
      Blob content = Blob.join(parts.stream().map(Part::content).toList());
      if (rules.checksumHeaders && upload.fullObjectChecksum()) {
        Payload.verifyChecksums(call.headers(), content);
      }
      String size = call.header("x-amz-mp-object-size");
      if (size != null && !size.equals(String.valueOf(content.size()))) {
        throw Refusal.of(400, "InvalidRequest", "The parts do not add up to " + size + " bytes");
      }
      byte[] digests =
          HexFormat.of().parseHex(parts.stream().map(Part::etag).collect(Collectors.joining()));
      String etag = Blob.of(digests).hex("MD5") + "-" + parts.size();
      List<Long> sizes = parts.stream().map(part -> part.content().size()).toList();
      Blob kept = object.kept(content);
      object.commit(new Entry(kept, etag, upload.attributes(), sizes, upload.initiated()));
      if (failsHalfway) {
        bucket.madeOfOpenUpload.put(kept, upload.id());
        throw Refusal.of(500, "InternalError", "An injected fault");
      }
      bucket.uploads.remove(upload.id());
      return new Xml("CompleteMultipartUploadResult")
          .add("Bucket", Bucket.NAME)
          .add("Key", call.key())
          .add("ETag", Bucket.quote(etag))
          .response(200);
    }
  }

  private List<Part> choose(Upload upload, List<Map<String, String>> listed) {
    List<Part> parts = new ArrayList<>();
    int previous = 0;
    for (var claim : listed) {
      int number = Integer.parseInt(claim.getOrDefault("PartNumber", "0"));
      Refusal.require(
          number > previous, "InvalidPartOrder", "Part " + number + " follows part " + previous);
      Part part = upload.parts().get(number);
      Refusal.require(
          part != null && claim.getOrDefault("ETag", "").replace("\"", "").equals(part.etag()),
          "InvalidPart",
          "No part " + number + " has that ETag");
      for (Algorithm algorithm : Algorithm.values()) {
        String checksum = rules.checksumHeaders ? claim.get(algorithm.element()) : null;
        if (checksum == null) {
          Refusal.require(
              algorithm != upload.algorithm() || upload.fullObjectChecksum(),
              "InvalidRequest",
              "Part " + number + " is listed without its " + algorithm);
        } else {
          Refusal.require(
              checksum.equals(part.checksums().get(algorithm)),
              "InvalidPart",
              "No part " + number + " has that " + algorithm);
        }
      }
      parts.add(part);
      previous = number;
    }
    return parts;
  }

  private void checkSizes(List<Part> parts) {
    long first = parts.get(0).sizeSent();
    for (int i = 0; i < parts.size(); i++) {
      long size = parts.get(i).sizeSent();
      boolean last = i == parts.size() - 1;
      Refusal.require(
          last || size >= rules.minPart,
          "EntityTooSmall",
          "A part has " + size + " bytes, under the minimum of " + rules.minPart);
      Refusal.require(
          !rules.equalParts || (last ? size <= first : size == first),
          "InvalidPart",
          "Parts must be equal, but have " + first + " and " + size + " bytes");
    }
  }

  Response abort() {
    synchronized (bucket) {
      bucket.uploads.remove(bucket.upload(call).id());
      Entry entry = bucket.objects.get(call.key());
      if (rules.objectsShareParts
          && entry != null
          && call.uploadId().equals(bucket.madeOfOpenUpload.get(entry.content()))) {
        bucket.unreadable.add(entry.content());
      }
    }
    return new Response(204);
  }
}
