package org.hashdrop.http.access;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Grants;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The labels that systems give to a type which a list allows. */
class TypeAliasTest extends OnInboxService {
  private static Answer send(String allowed, String filename, String label) {
    return service
        .http()
        .as(Grants.of("upload", "types", List.of(allowed)))
        .put("/uploads/" + filename, Bytes.fresh(9), "Content-Type", label);
  }

  @ParameterizedTest
  @CsvSource({
    "application/zip,a.zip,application/x-zip-compressed",
    "text/csv,a.csv,application/vnd.ms-excel",
    "text/*,a.CSV,application/vnd.ms-excel",
    "text/csv,a.csv,text/plain",
    "text/csv,a,text/comma-separated-values",
    "application/gzip,a.gz,application/x-gzip",
    "image/jpeg,a.jpg,image/pjpeg",
    "application/xml,a.xml,text/xml",
    "audio/x-wav,a.wav,audio/wav"
  })
  void theFileIsStoredAsTheAllowedType(String allowed, String filename, String label) {
    String url = send(allowed, filename, label).is(200).get("url");

    assertThat(root.get(url).is(200).header("Content-Type"))
        .startsWith(allowed.replace("*", "csv"));
  }

  @ParameterizedTest
  @CsvSource({
    "text/csv,a.xls,application/vnd.ms-excel",
    "text/csv,a.csv,text/html",
    "text/*,a.json,application/json",
    "application/*,a.csv,text/csv",
    "application/vnd.ms-excel,a.xls,text/csv"
  })
  void otherLabelsAreStillRefused(String allowed, String filename, String label) {
    send(allowed, filename, label).problem(415, "type-not-allowed");
  }
}
