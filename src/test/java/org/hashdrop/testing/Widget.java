package org.hashdrop.testing;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The requests of the chunking widgets, as their sources make them. Chunks count from 0 here. */
public enum Widget {
  DROPZONE,
  RESUMABLE,
  FLOW,
  PLUPLOAD;

  /** One attempt at a file. {@code size} is what the widget declares. */
  public record Attempt(String name, int total, long size, String uuid) {}

  public Map<String, Object> fields(Attempt file, int number) {
    String prefix = name().toLowerCase(Locale.ROOT);
    return switch (this) {
      case DROPZONE ->
          Map.of(
              "dzuuid",
              file.uuid(),
              "dzchunkindex",
              number,
              "dztotalchunkcount",
              file.total(),
              "dztotalfilesize",
              file.size());
      case PLUPLOAD -> Map.of("name", file.name(), "chunk", number, "chunks", file.total());
      case RESUMABLE, FLOW ->
          Map.of(
              prefix + "ChunkNumber",
              number + 1,
              prefix + "TotalChunks",
              file.total(),
              prefix + "TotalSize",
              file.size(),
              prefix + "Identifier",
              file.size() + "-" + file.name(),
              prefix + "Filename",
              file.name(),
              prefix + "RelativePath",
              file.name());
    };
  }

  public String query(Attempt file, int number) {
    return fields(file, number).entrySet().stream()
        .map(field -> field.getKey() + "=" + Http.encode(field.getValue().toString()))
        .collect(Collectors.joining("&", "?", ""));
  }

  public boolean probes() {
    return this == RESUMABLE || this == FLOW;
  }

  public Answer send(Http http, String path, Attempt file, int number, byte[] chunk) {
    Form form = new Form();
    fields(file, number).forEach(form::field);
    return http.post(
        path + (this == RESUMABLE ? query(file, number) : ""),
        form.file("file", this == PLUPLOAD ? "blob" : file.name(), chunk));
  }

  /** The chunk with this number, of {@code total} about equal ones. */
  public static byte[] chunk(byte[] file, int number, int total) {
    return Arrays.copyOfRange(
        file,
        (int) ((long) file.length * number / total),
        (int) (file.length * (number + 1L) / total));
  }
}
