package org.hashdrop.ingest;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hashdrop.store.ContentTypes;

/** The different names that browsers and operating systems use for the same media type. */
final class TypeAliases {
  /** Each line begins with the usual name. */
  private static final List<List<String>> SAME =
      Stream.of(
              "application/zip application/x-zip-compressed application/x-zip multipart/x-zip",
              "application/gzip application/x-gzip",
              "application/vnd.rar application/x-rar-compressed application/x-rar",
              "application/pdf application/x-pdf application/acrobat",
              "application/xml text/xml",
              "application/json text/json",
              "application/yaml application/x-yaml text/yaml text/x-yaml",
              "application/rtf text/rtf",
              "text/csv text/x-csv text/comma-separated-values application/csv application/x-csv",
              "text/markdown text/x-markdown",
              "image/jpeg image/jpg image/pjpeg",
              "image/png image/x-png",
              "image/bmp image/x-bmp image/x-ms-bmp",
              "audio/mpeg audio/mp3",
              "audio/mp4 audio/m4a audio/x-m4a",
              "audio/wav audio/x-wav audio/wave audio/vnd.wave",
              "audio/flac audio/x-flac",
              "video/x-msvideo video/avi video/msvideo")
          .map(labels -> List.of(labels.split(" ", -1)))
          .toList();

  /** Windows labels a .csv file by the program that opens it. */
  private static final Set<String> FOR_CSV = Set.of("application/vnd.ms-excel", "text/plain");

  private TypeAliases() {}

  /**
   * Returns {@code label}, its usual name, and those of its other names that are {@code listed}.
   * Each keeps the label's charset.
   */
  static Stream<String> of(String label, String extension, Predicate<String> listed) {
    String essence = ContentTypes.essence(label);
    String meant = extension.equals("csv") && FOR_CSV.contains(essence) ? "text/csv" : essence;
    return Stream.concat(
        Stream.of(label),
        SAME.stream()
            .filter(labels -> labels.contains(meant))
            .flatMap(
                labels -> Stream.concat(Stream.of(labels.get(0)), labels.stream().filter(listed)))
            .map(alias -> alias + label.substring(essence.length())));
  }
}
