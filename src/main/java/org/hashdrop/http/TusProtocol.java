package org.hashdrop.http;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.events.Subscriptions;
import org.hashdrop.http.access.AccessPolicy;
import org.hashdrop.http.access.Callers;
import org.hashdrop.http.access.GrantRequests;
import org.hashdrop.http.body.Codings;
import org.hashdrop.http.body.DeclaredChecksums;
import org.hashdrop.http.server.Call;
import org.hashdrop.ingest.Naming;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.resumable.TusBody;
import org.hashdrop.resumable.TusChecksum;
import org.hashdrop.resumable.TusRequest;
import org.hashdrop.resumable.TusStatus;
import org.hashdrop.resumable.TusUploads;
import org.hashdrop.settings.SweepSettings;
import org.hashdrop.store.SizeLimits;
import org.jspecify.annotations.Nullable;

/** The HTTP side of tus 1.0.0: parses request headers and writes response headers. */
@HttpComponent
final class TusProtocol {
  static final String VERSION = "1.0.0";
  private static final String EXTENSIONS =
      "creation,creation-with-upload,creation-defer-length,expiration,checksum,termination,concatenation";
  private static final String BYTES = "application/offset+octet-stream";

  private final TusUploads uploads;
  private final SizeLimits limits;
  private final Duration lifetime;
  private final AccessPolicy access;
  private final Subscriptions events;

  TusProtocol(
      TusUploads uploads,
      SizeLimits limits,
      SweepSettings sweep,
      AccessPolicy access,
      Subscriptions events) {
    this.access = access;
    this.events = events;
    this.uploads = uploads;
    this.limits = limits;
    this.lifetime = sweep.age();
  }

  static String method(Call call) {
    return requireNonNullElse(call.header("X-HTTP-Method-Override"), call.request().getMethod())
        .toUpperCase(Locale.ROOT);
  }

  void checkVersion(Call call) {
    call.set("Cache-Control", "no-store");
    List<String> allowed =
        call.rest().isEmpty()
            ? List.of("OPTIONS", "POST")
            : List.of("OPTIONS", "HEAD", "GET", "PATCH", "DELETE");
    call.set("Allow", String.join(", ", allowed));
    if (!allowed.contains(method(call))) {
      throw Problem.METHOD_NOT_ALLOWED.because(
          "POST to /tus creates an upload; the other methods go to its Location.");
    }
    if (!Set.of("OPTIONS", "GET").contains(method(call))
        && !VERSION.equals(call.header("Tus-Resumable"))) {
      call.set("Tus-Version", VERSION);
      throw Problem.TUS_VERSION.because("Send the header Tus-Resumable: " + VERSION + ".");
    }
  }

  void describe(Call call) {
    call.status(204)
        .set("Tus-Version", VERSION)
        .set("Tus-Extension", EXTENSIONS)
        .set("Tus-Checksum-Algorithm", TusHeaders.ALGORITHMS)
        .set("Tus-Max-Size", limits.largestFile());
  }

  void create(Call call) {
    String concat = requireNonNullElse(call.header("Upload-Concat"), "");
    boolean joins = concat.startsWith("final;");
    if (!joins && !concat.isEmpty() && !concat.equals("partial")) {
      throw Problem.BAD_PARAMETER.because(
          "Upload-Concat must be \"partial\", or \"final;\" and URLs.");
    }
    boolean hasBytes = !joins && hasBytes(call);
    if (!hasBytes && call.bodyLength() > 0) {
      throw joins
          ? Problem.BAD_PARAMETER.because("A final upload must not have a body.")
          : wrongType();
    }
    TusRequest request = describeFile(call, concat);
    Sha256 expected = Parameters.reprDigest(call.header("Repr-Digest"));
    TusBody body = hasBytes ? body(call, 0) : null;
    TusStatus status =
        joins
            ? join(call, request, expected)
            : uploads.create(request, declaredLength(call), call.bodyLength(), expected);
    // A path without scheme and host stays correct behind a proxy that terminates TLS and sends no
    // forwarding headers.
    call.set("Location", call.publicPath("/tus/" + status.id()) + GrantRequests.query(call));
    if (body != null) {
      status = appendFirst(status, body);
    }
    report(call.status(201), status);
  }

  private TusStatus appendFirst(TusStatus created, TusBody body) {
    try {
      return uploads.append(created.id(), access.mayResume(), body);
    } catch (ProblemException e) {
      if (e.problem() == Problem.INCOMPLETE_BODY || e.problem() == Problem.TOO_SLOW) {
        uploads.abandon(created);
      }
      throw e;
    }
  }

  private TusStatus join(Call call, TusRequest request, @Nullable Sha256 expected) {
    List<String> partials = TusHeaders.partialIds(request.concat());
    return access.mayBegin(call)
        ? uploads.concatenate(request, partials, expected)
        : uploads
            .concatenateOnce(request, partials, expected)
            .orElseThrow(() -> access.expiry(call));
  }

  private TusRequest describeFile(Call call, String concat) {
    String header = requireNonNullElse(call.header("Upload-Metadata"), "");
    Map<String, String> metadata = TusHeaders.metadata(header);
    UploadTerms terms = access.termsOfUpload(call);
    EventFields fields = new EventFields(events, terms);
    fields.addMetadata(metadata);
    String filename = FileNames.baseName(either(metadata, "filename", "name"));
    String path =
        metadata.getOrDefault(
            "hashdropPath",
            RelativePath.join(metadata.getOrDefault(RelativePath.FIELD, ""), filename));
    return new TusRequest(
        Callers.current().id(),
        filename,
        either(metadata, "filetype", "type"),
        header,
        // The partial uploads' URLs may hold a grant, which must not reach the bucket.
        concat.replaceAll("\\?\\S*", ""),
        terms.naming().rule() == Naming.Rule.PREFIXED ? path : "",
        terms.withFields(fields.values()));
  }

  private static String either(Map<String, String> metadata, String key, String uppyKey) {
    String value = metadata.getOrDefault(key, "");
    return value.isEmpty() ? metadata.getOrDefault(uppyKey, "") : value;
  }

  private static long declaredLength(Call call) {
    String deferred = call.header("Upload-Defer-Length");
    if (deferred == null) {
      return Parameters.number("Upload-Length", call.header("Upload-Length"), 0, Long.MAX_VALUE);
    }
    if (!deferred.equals("1") || call.header("Upload-Length") != null) {
      throw Problem.BAD_PARAMETER.because(
          "Upload-Defer-Length must be 1, and cannot go with Upload-Length.");
    }
    return Sizes.UNKNOWN;
  }

  void status(Call call) {
    describeUpload(call, uploads.status(call.rest(), access.mayResume()));
  }

  private void describeUpload(Call call, TusStatus status) {
    report(call, status);
    if (status.length() == Sizes.UNKNOWN) {
      call.set("Upload-Defer-Length", 1);
    } else {
      call.set("Upload-Length", status.length());
    }
    if (!status.request().metadata().isEmpty()) {
      call.set("Upload-Metadata", status.request().metadata());
    }
    if (!status.request().concat().isEmpty()) {
      call.set("Upload-Concat", status.request().concat());
    }
  }

  void append(Call call) {
    // tus-js-client declares a deferred length with an empty PATCH that has no type.
    if (!hasBytes(call) && (call.bodyLength() != 0 || call.header("Upload-Length") == null)) {
      throw wrongType();
    }
    long offset =
        Parameters.number("Upload-Offset", call.header("Upload-Offset"), 0, Long.MAX_VALUE);
    try {
      report(call.status(204), uploads.append(call.rest(), access.mayResume(), body(call, offset)));
    } catch (ProblemException e) {
      if (e.problem() == Problem.OFFSET_CONFLICT) {
        // Use the status that HEAD uses, which reports the final offset only once the file is
        // stored.
        report(call, uploads.status(call.rest(), access.mayResume()));
      }
      throw e;
    }
  }

  void terminate(Call call) {
    uploads.terminate(call.rest(), access.mayResume());
    call.status(204);
  }

  /** A caching proxy turns a tus client's HEAD into a GET, so such a GET gets HEAD's headers. */
  void receipt(Call call) throws IOException {
    TusStatus status = uploads.status(call.rest(), access.mayResume());
    boolean asHead = call.header("Tus-Resumable") != null;
    if (asHead) {
      describeUpload(call, status);
    } else {
      report(call, status);
    }
    Receipt receipt = status.receipt();
    if (receipt != null) {
      call.sendJson(receipt);
    } else if (!asHead) {
      throw Problem.OFFSET_CONFLICT.because(
          "The upload has "
              + status.offset()
              + " bytes and is not a finished file, so it has no receipt.");
    }
  }

  private void report(Call call, TusStatus status) {
    call.set("Upload-Offset", status.offset());
    Receipt receipt = status.receipt();
    if (receipt == null) {
      call.setDate("Upload-Expires", status.lastActive().plus(lifetime));
    } else {
      call.set("Content-Location", call.publicPath(receipt.url()));
    }
  }

  private static TusBody body(Call call, long offset) {
    Codings.refuseCompression(call::header, "a tus body");
    return new TusBody(
        offset,
        Parameters.optionalNumber("Upload-Length", call.header("Upload-Length"), 0, Sizes.UNKNOWN),
        call.body(),
        call.bodyLength(),
        checksum(call),
        call.transfer()::cutInput);
  }

  /**
   * Ignores Repr-Digest, which covers the whole file and which a client may send with each request.
   */
  private static @Nullable TusChecksum checksum(Call call) {
    TusChecksum own = TusHeaders.checksum(call.header("Upload-Checksum"));
    DeclaredChecksums all =
        DeclaredChecksums.of(
            name ->
                Set.of("Repr-Digest", "Upload-Checksum").contains(name) ? null : call.header(name),
            call::trailer);
    return all.isEmpty() ? own : new TusChecksum(all.begin(), all.headers(), own);
  }

  private static boolean hasBytes(Call call) {
    return call.mediaType().equals(BYTES);
  }

  private static ProblemException wrongType() {
    return Problem.TYPE_NOT_ALLOWED.because("A tus body must have Content-Type: " + BYTES + ".");
  }
}
