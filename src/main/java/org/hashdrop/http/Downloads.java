package org.hashdrop.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Comparators;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Pattern;
import org.hashdrop.access.Grant;
import org.hashdrop.activity.Activity;
import org.hashdrop.content.ByteRange;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.download.ContentReader;
import org.hashdrop.http.access.AccessPolicy;
import org.hashdrop.http.access.Callers;
import org.hashdrop.http.body.CompressedDownloads;
import org.hashdrop.http.body.Compression;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.Requester;
import org.hashdrop.retention.CacheTimes;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.trail.Action;
import org.jspecify.annotations.Nullable;

/** Serves content by key, by name and by slice. */
@HttpComponent
final class Downloads {
  private static final Duration LONGEST_CACHED = Duration.ofDays(365);

  /** Gives a stored HTML page its own origin, and blocks its scripts and network requests. */
  private static final String SANDBOX =
      "sandbox; default-src 'none'; img-src data:; style-src 'unsafe-inline'";

  /**
   * The browsers' built-in viewers for these types run no script from the file, and do not work in
   * a sandbox.
   */
  private static final Pattern VIEWERS =
      Pattern.compile("application/pdf|(audio|video)/[\\w.-]+|image/(png|jpeg|gif|webp|avif)");

  private final ContentReader reader;
  private final AccessPolicy access;
  private final CompressedDownloads compressed;
  private final Activity activity;
  private final CacheTimes cacheTimes;

  Downloads(
      ContentReader reader,
      AccessPolicy access,
      CompressedDownloads compressed,
      Activity activity,
      CacheTimes cacheTimes) {
    this.cacheTimes = cacheTimes;
    this.activity = activity;
    this.compressed = compressed;
    this.reader = reader;
    this.access = access;
  }

  void byKey(Call call) throws IOException {
    Content content = reader.byKey(call.rest());
    call.set("Cache-Control", keyCaching(content)).setDate("Last-Modified", content.modified());
    saveAsIfAsked(call);
    serve(call, content, content.modified());
  }

  private String keyCaching(Content content) {
    Grant grant = Callers.current().grant();
    Instant end =
        Comparators.min(cacheTimes.endOf(content), grant == null ? Instant.MAX : grant.expires());
    String audience = grant == null && access.isContentPublic() ? "" : "private, ";
    Instant now = Instant.now();
    if (grant == null && end.isAfter(now.plus(LONGEST_CACHED))) {
      return audience + "max-age=" + LONGEST_CACHED.toSeconds() + ", immutable";
    }
    return audience
        + "max-age="
        + Math.max(0, Duration.between(now, end).toSeconds())
        + ", must-revalidate";
  }

  void inlineByName(Call call) throws IOException {
    byName(call, "inline");
  }

  void attachmentByName(Call call) throws IOException {
    byName(call, "attachment");
  }

  private void byName(Call call, String disposition) throws IOException {
    FileName name = new FileName(call.rest());
    String sha256 = call.query("sha256");
    Content content = sha256 == null ? reader.byName(name) : version(name, sha256);
    call.set("Cache-Control", "private, no-cache")
        .set("Content-Location", call.publicPath(content.key().url()))
        .set("Content-Disposition", Disposition.of(disposition, name.lastSegment()));
    saveAsIfAsked(call);
    // A name can change twice in a second, so only the ETag may validate it.
    serve(call, content, null);
  }

  private Content version(FileName name, String sha256) {
    // Refuses anonymous callers if listings are off. Access to the name is already checked.
    access.listable(name.text());
    return reader.byName(name, Sha256.parse(sha256, "sha256"));
  }

  private static void saveAsIfAsked(Call call) {
    String filename = FileNames.baseName(requireNonNullElse(call.query("filename"), ""));
    if (filename.getBytes(UTF_8).length > FileName.MAX_BYTES) {
      throw Problem.BAD_PARAMETER.because(
          "filename must be at most " + FileName.MAX_BYTES + " bytes.");
    }
    if (!filename.isEmpty()) {
      call.set("Content-Disposition", Disposition.of("attachment", FileNames.normalize(filename)));
    }
  }

  /** {@code GET /download?fileName&offset&chunkSize}. */
  void slice(Call call) throws IOException {
    FileName name = new FileName(Parameters.required("fileName", call.query("fileName")));
    long offset = Parameters.number("offset", call.query("offset"), 0, Long.MAX_VALUE);
    long length = Parameters.number("chunkSize", call.query("chunkSize"), 1, Long.MAX_VALUE);
    Content content = reader.byVersion(reader.newestVersion(name));
    call.set("Cache-Control", "no-store").set("ETag", Conditions.etag(content.key().sha256()));
    new Conditions(call, content.key().sha256(), null).requireSamePlainBytes();
    if (offset >= content.size()) {
      call.status(204);
    } else {
      call.set("Content-Type", ContentTypes.BINARY).set("Content-Security-Policy", SANDBOX);
      send(
          call, content, new ByteRange(offset, offset + Math.min(length, content.size() - offset)));
    }
  }

  private void serve(Call call, Content content, @Nullable Instant modified) throws IOException {
    Sha256 sha256 = content.key().sha256();
    call.set("ETag", Conditions.etag(sha256)).set("Accept-Ranges", "bytes");
    if (!VIEWERS.matcher(ContentTypes.essence(content.contentType())).matches()) {
      call.set("Content-Security-Policy", SANDBOX);
    }
    Optional<Compression> coding = negotiate(call, content);
    Conditions conditions = new Conditions(call, sha256, modified);
    conditions.requireUnchanged();
    if (call.header("Range") != null) {
      conditions.requireSamePlainBytes();
    }
    Optional<String> cached = conditions.tagThatClientHas(coding);
    if (cached.isPresent()) {
      call.status(304).set("ETag", cached.get());
      return;
    }
    call.set("Content-Type", content.contentType());
    if (coding.isPresent()
        && compressed.tryWithEncoder(() -> sendCompressed(call, content, coding.get()))) {
      return;
    }
    call.set("Repr-Digest", "sha-256=:" + sha256.base64() + ":");
    Optional<ByteRange> range =
        !call.isHead() && conditions.rangeApplies()
            ? ByteRange.parse(call.header("Range"), content.size())
            : Optional.empty();
    range.ifPresent(asked -> announce(call, asked, content.size()));
    send(call, content, range.orElse(new ByteRange(0, content.size())));
  }

  private Optional<Compression> negotiate(Call call, Content content) {
    if (!compressed.offers(content.contentType(), content.size())) {
      return Optional.empty();
    }
    call.add("Vary", "Accept-Encoding");
    // A compressed body has no Content-Length, so an HTTP/1.0 client could not detect truncation.
    return call.header("Range") != null || call.request().getProtocol().equals("HTTP/1.0")
        ? Optional.empty()
        : CompressedDownloads.preferred(call.header("Accept-Encoding"));
  }

  private void sendCompressed(Call call, Content content, Compression coding) throws IOException {
    call.set("Content-Encoding", coding)
        .set("ETag", Conditions.etag(content.key().sha256(), coding));
    if (!call.isHead()) {
      call.send(
          CompressedDownloads.compress(
              coding, open(call, content, new ByteRange(0, content.size()))));
    }
  }

  private static void announce(Call call, ByteRange range, long size) {
    call.set("Content-Range", range.contentRange(size));
    if (range.length() == 0) {
      throw Problem.RANGE_NOT_SATISFIABLE.because(
          "The content has " + size + " bytes; ask for a range within them.");
    }
    call.status(206);
  }

  private void send(Call call, Content content, ByteRange range) throws IOException {
    call.set("Content-Length", range.length());
    if (!call.isHead()) {
      call.send(open(call, content, range));
    }
  }

  /**
   * Records the download when it starts, since a client that disconnects early has received some of
   * the file.
   */
  private InputStream open(Call call, Content content, ByteRange range) {
    call.awaitTurnToSend(range.length());
    activity.record(
        Requester.of(call.request())
            .did(Action.DOWNLOADED)
            .key(content.key().toString())
            .size(content.size())
            .detail(range.length() == content.size() ? null : range.contentRange(content.size())));
    return reader.open(content, range.start(), range.end());
  }
}
