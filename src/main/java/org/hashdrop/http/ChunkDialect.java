package org.hashdrop.http;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.access.Callers;
import org.hashdrop.http.body.ChunkFields;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.resumable.ChunkTerms;
import org.hashdrop.resumable.ChunkTerms.Sender;
import org.hashdrop.resumable.ChunkedFile;
import org.hashdrop.store.ContentTypes;
import org.jspecify.annotations.Nullable;

/** The ways in which clients say which chunk of which file a request holds. */
enum ChunkDialect {
  DROPZONE("dzchunkindex") {
    @Override
    Position read(Request request) {
      ChunkFields fields = request.fields();
      int total = total(fields, "dztotalchunkcount", 0);
      String id = Parameters.required("dzuuid", fields.get("dzuuid"));
      String filename = Parameters.required("The file's filename", request.partFilename());
      int number = number(fields, "dzchunkindex", 0, total);
      // With resizeWidth, Dropzone declares the size of the original image. The total size cannot
      // be checked then, so every chunk but the last must be full.
      boolean mayBeScaled =
          fields.has("dzchunksize")
              && ContentTypes.choose(null, FileNames.extension(filename)).startsWith("image/");
      ChunkTerms terms =
          new ChunkTerms(
              Sender.PARALLEL_WIDGET,
              name(),
              size(fields, "dztotalfilesize"),
              !mayBeScaled,
              request.named(),
              request.partType());
      return new Position(
          request.file(filename, total, id, null, terms),
          number,
          mayBeScaled && number < total - 1 ? size(fields, "dzchunksize") : Sizes.UNKNOWN);
    }
  },

  RESUMABLE("resumableChunkNumber") {
    @Override
    Position read(Request request) {
      return readResumable(request, "resumable");
    }
  },

  FLOW("flowChunkNumber") {
    @Override
    Position read(Request request) {
      return readResumable(request, "flow");
    }
  },

  /** Hashdrop's own chunk protocol. */
  NUMBERED("chunkNumber") {
    @Override
    boolean isSpokenBy(ChunkFields fields) {
      return fields.has("chunkNumber") || (fields.has("totalChunks") && fields.has("fileName"));
    }

    @Override
    Position read(Request request) {
      ChunkFields fields = request.fields();
      String name = Parameters.required("fileName", fields.get("fileName"));
      int total = total(fields, "totalChunks", 1);
      String sha256 = fields.orEmpty("sha256");
      return new Position(
          request.file(
              name,
              total,
              fields.orEmpty("uploadId"),
              sha256.isEmpty() ? null : Sha256.parse(sha256, "sha256"),
              new ChunkTerms(Sender.READS_ANSWERS, "", Sizes.UNKNOWN, true, request.named(), null)),
          number(fields, "chunkNumber", 0, total),
          Sizes.UNKNOWN);
    }
  },

  PLUPLOAD("chunks") {
    @Override
    boolean isSpokenBy(ChunkFields fields) {
      return fields.has("chunk") && fields.has("chunks");
    }

    @Override
    Position read(Request request) {
      ChunkFields fields = request.fields();
      int total = total(fields, "chunks", 0);
      ChunkTerms terms =
          request.terms(
              Sender.IN_ORDER_WIDGET,
              name() + request.browser(),
              Sizes.UNKNOWN,
              request.partType());
      return new Position(
          request.file(Parameters.required("name", fields.get("name")), total, "", null, terms),
          number(fields, "chunk", 0, total),
          Sizes.UNKNOWN);
    }
  };

  /**
   * What is known of a request.
   *
   * @param named whether its route records names
   * @param browser the User-Agent, which helps to tell senders apart if their widget sends no id
   */
  record Request(
      ChunkFields fields,
      boolean named,
      UploadTerms sender,
      String browser,
      @Nullable String partFilename,
      @Nullable String partType) {
    ChunkTerms terms(Sender kind, String series, long size, @Nullable String type) {
      return new ChunkTerms(kind, series, size, true, named, type);
    }

    ChunkedFile file(
        String name, int total, String uploadId, @Nullable Sha256 sha256, ChunkTerms terms) {
      return new ChunkedFile(
          Callers.current().id(), new FileName(name), total, uploadId, sha256, terms, sender);
    }
  }

  /** A chunk's position in its file, and its own size or {@link Sizes#UNKNOWN}. */
  record Position(ChunkedFile file, int number, long size) {}

  private final String mark;

  ChunkDialect(String mark) {
    this.mark = mark;
  }

  static Optional<ChunkDialect> of(ChunkFields fields) {
    return Stream.of(values()).filter(dialect -> dialect.isSpokenBy(fields)).findFirst();
  }

  boolean isSpokenBy(ChunkFields fields) {
    return fields.has(mark);
  }

  /** Fails if a field is missing or wrong. */
  abstract Position read(Request request);

  /** True for the widgets that ask whether a chunk is stored before they send it. */
  boolean probes() {
    return this == RESUMABLE || this == FLOW;
  }

  /**
   * Reads the fields of Resumable.js and flow.js. Their identifier consists only of the file's size
   * and name, so it can stay the same when the file changes.
   */
  private static Position readResumable(Request request, String prefix) {
    ChunkFields fields = request.fields();
    int total = total(fields, prefix + "TotalChunks", 0);
    String path = fields.orEmpty(prefix + "RelativePath").replaceFirst("^/+", "");
    String type = fields.orEmpty(prefix + "Type");
    String series =
        Json.write(List.of(prefix, fields.orEmpty(prefix + "Identifier"), request.browser()));
    String name =
        path.isEmpty()
            ? Parameters.required(prefix + "Filename", fields.get(prefix + "Filename"))
            : path;
    ChunkTerms terms =
        request.terms(
            Sender.PARALLEL_WIDGET,
            series,
            size(fields, prefix + "TotalSize"),
            type.isEmpty() ? request.partType() : type);
    return new Position(
        request.file(name, total, "", null, terms),
        number(fields, prefix + "ChunkNumber", 1, total),
        size(fields, prefix + "CurrentChunkSize"));
  }

  /** Some widgets declare zero chunks for an empty file, but send one. */
  private static int total(ChunkFields fields, String name, int least) {
    return (int)
        Math.max(1, Parameters.number(name, fields.get(name), least, ChunkedFile.MAX_CHUNKS));
  }

  private static int number(ChunkFields fields, String name, int first, int total) {
    return (int) Parameters.number(name, fields.get(name), first, first + total - 1L) - first;
  }

  private static long size(ChunkFields fields, String name) {
    return Parameters.optionalNumber(name, fields.get(name), 0, Sizes.UNKNOWN);
  }
}
