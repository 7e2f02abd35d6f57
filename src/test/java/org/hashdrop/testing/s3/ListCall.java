package org.hashdrop.testing.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.hashdrop.testing.s3.Bucket.Entry;
import org.hashdrop.testing.s3.Bucket.Upload;

/** Answers one page of a listing. */
record ListCall(Bucket bucket, Rules rules, Call call) {
  private static final String LAST_CHARACTER = Character.toString(Character.MAX_CODE_POINT);

  Response objects() {
    String prefix = call.text("prefix");
    String token = call.query().get("continuation-token");
    String after = token == null ? call.text("start-after") : position(token);
    int limit = limit("max-keys");
    Xml result =
        new Xml("ListBucketResult")
            .add("Name", Bucket.NAME)
            .add("Prefix", encode(prefix))
            .add("MaxKeys", limit)
            .add("Delimiter", encode(call.query().get("delimiter")))
            .add("EncodingType", call.query().get("encoding-type"));
    var next =
        Bucket.compareKeys(after, prefix) < 0
            ? bucket.objects.ceilingEntry(prefix)
            : bucket.objects.higherEntry(after);
    List<Map.Entry<String, Entry>> found = new ArrayList<>();
    int count = 0;
    boolean truncated = false;
    while (limit > 0 && next != null && next.getKey().startsWith(prefix)) {
      String key = next.getKey();
      String group = commonPrefix(key);
      String name = group == null ? key : group;
      if (Bucket.compareKeys(name, after) > 0) {
        if (count == limit) {
          truncated = true;
          break;
        }
        if (group == null) {
          found.add(next);
        } else {
          result.open("CommonPrefixes").add("Prefix", encode(group)).end();
        }
        after = name;
        count++;
      }
      boolean skipGroup = group != null && !key.startsWith(group + LAST_CHARACTER);
      next =
          skipGroup
              ? bucket.objects.ceilingEntry(group + LAST_CHARACTER)
              : bucket.objects.higherEntry(key);
    }
    if (!bucket.listsInOrder && found.size() > 2) {
      Collections.swap(found, 1, 2);
    }
    found.forEach(entry -> describe(result, entry.getKey(), entry.getValue()));
    return result
        .add("KeyCount", count)
        .add("IsTruncated", truncated)
        .add(
            "NextContinuationToken",
            truncated ? HexFormat.of().formatHex(after.getBytes(UTF_8)) : null)
        .response(200);
  }

  private static String position(String token) {
    try {
      return new String(HexFormat.of().parseHex(token), UTF_8);
    } catch (IllegalArgumentException e) {
      throw Refusal.violation(400, "InvalidArgument", "Not a continuation token: " + token);
    }
  }

  private String commonPrefix(String key) {
    String delimiter = call.text("delimiter");
    int at = delimiter.isEmpty() ? -1 : key.indexOf(delimiter, call.text("prefix").length());
    return at < 0 ? null : key.substring(0, at + delimiter.length());
  }

  private void describe(Xml result, String key, Entry entry) {
    result
        .open("Contents")
        .add("Key", encode(key))
        .add("LastModified", entry.modified())
        .add("ETag", Bucket.quote(entry.etag()))
        .add("Size", entry.content().size())
        .add("StorageClass", entry.attributes().storageClass())
        .end();
  }

  Response parts() {
    Upload upload = bucket.upload(call);
    Algorithm declared = upload.algorithm();
    var rest =
        new ArrayList<>(
            upload.parts().tailMap(call.number("part-number-marker", 0), false).entrySet());
    var page = rest.subList(0, Math.min(rest.size(), limit("max-parts")));
    Xml result =
        new Xml("ListPartsResult")
            .add("Bucket", Bucket.NAME)
            .add("Key", upload.key())
            .add("UploadId", upload.id())
            .add("ChecksumAlgorithm", declared)
            .add("IsTruncated", page.size() < rest.size())
            .add(
                "NextPartNumberMarker", page.isEmpty() ? null : page.get(page.size() - 1).getKey());
    for (var numbered : page) {
      var part = numbered.getValue();
      result
          .open("Part")
          .add("PartNumber", numbered.getKey())
          .add("ETag", Bucket.quote(part.etag()))
          .add("Size", part.content().size())
          .add("LastModified", part.modified());
      if (declared != null) {
        result.add(declared.element(), part.checksums().get(declared));
      }
      result.end();
    }
    return result.response(200);
  }

  Response uploads() {
    Refusal.require(
        call.text("delimiter").isEmpty(), "NotImplemented", "Uploads are not listed by delimiter");
    String prefix = call.text("prefix");
    boolean byPrefix = rules.uploadsListedByPrefix || prefix.isEmpty();
    List<Upload> rest =
        bucket.sortedUploads().stream()
            .filter(
                upload -> byPrefix ? upload.key().startsWith(prefix) : upload.key().equals(prefix))
            .filter(this::followsMarkers)
            .toList();
    List<Upload> page = rest.subList(0, Math.min(rest.size(), limit("max-uploads")));
    Xml result =
        new Xml("ListMultipartUploadsResult")
            .add("Bucket", Bucket.NAME)
            .add("IsTruncated", page.size() < rest.size())
            .add("EncodingType", call.query().get("encoding-type"));
    if (!page.isEmpty()) {
      Upload last = page.get(page.size() - 1);
      result.add("NextKeyMarker", encode(last.key())).add("NextUploadIdMarker", last.id());
    }
    for (Upload upload : page) {
      result
          .open("Upload")
          .add("Key", encode(upload.key()))
          .add("UploadId", upload.id())
          .add("Initiated", upload.initiated())
          .add("StorageClass", upload.attributes().storageClass())
          .add("ChecksumAlgorithm", upload.algorithm())
          .end();
    }
    return result.response(200);
  }

  private boolean followsMarkers(Upload upload) {
    int order = Bucket.compareKeys(upload.key(), call.text("key-marker"));
    String id = call.text("upload-id-marker");
    return order > 0 || (order == 0 && !id.isEmpty() && upload.id().compareTo(id) > 0);
  }

  private int limit(String parameter) {
    return Math.min(call.number(parameter, rules.pageSize), rules.pageSize);
  }

  private String encode(String key) {
    return key != null && call.text("encoding-type").equals("url")
        ? URLEncoder.encode(key, UTF_8)
        : key;
  }
}
