package org.hashdrop.drop.find;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GlobsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          *.{pdf,csv}            | in/a.CSV      | a.txt
          *.{pdf, csv}           | a.csv         | a.pdfcsv
          {in,out/{a,b}}/*.txt   | out/b/c.txt   | out/c/c.txt
          a{,.old}               | a             | a.new
          scan[0-9][0-9].tif     | scan07.tif    | scan7.tif
          [!~]*.docx             | a.docx        | ~a.docx
          [^a-c]                 | d             | B
          [a-]                   | -             | b
          [z-a&&]                | &             | m
          [draft]*               | [draft] a.txt | b.txt
          {1234-ABCD}.xml        | {1234-abcd}.xml | 1234.xml
          a[b                    | a[b           | ab
          a{b                    | a{b           | ab
          in/**/*.pdf            | in/a.pdf      | out/in/a.pdf
          ./in/?.pdf             | in/a.pdf      | in/ab.pdf
          """)
  void theUsualSyntaxWorksAndNamesWithItsCharactersStillMatch(
      String glob, String matching, String other) {
    assertThat(Globs.anyOf(List.of(glob))).accepts(matching).rejects(other);
  }
}
