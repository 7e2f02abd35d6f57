package org.hashdrop.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.util.List;
import org.hashdrop.content.ByteRange;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Sha256;
import org.hashdrop.http.server.UrlText;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.Workspace;

/**
 * Jazzer target: any text as each header and parameter that we parse. Only refusals may be thrown.
 */
public final class HeaderFuzz {
  private HeaderFuzz() {}

  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, ISO_8859_1);
    for (long size : new long[] {0, 1, 100, Long.MAX_VALUE}) {
      ByteRange.parse(text, size)
          .ifPresent(range -> assertThat(List.of(0L, range.start(), range.end(), size)).isSorted());
    }
    String name = UrlText.decode(text);
    assertThat(UrlText.query("a=" + URLEncoder.encode(name, UTF_8) + "&" + text))
        .containsEntry("a", name);
    assertThat(Disposition.of("inline", name))
        .matches("inline; filename=\"[ !#-\\[\\]-~]*\"; filename\\*=UTF-8''[\\w%.-]*");
    assertThat(ContentTypes.choose(text, FileNames.extension(name))).matches("[!-~]+/[!-~]+");
    assertThat(Json.quote(name)).doesNotContainPattern("[\\p{Cc}\\u2028\\u2029]");

    mayRefuse(() -> assertThat(Parameters.number("n", text, 1, 99)).isBetween(1L, 99L));
    mayRefuse(() -> Parameters.reprDigest(text));
    mayRefuse(() -> Sha256.parse(text, "sha256"));
    mayRefuse(() -> TusHeaders.metadata(text));
    mayRefuse(() -> TusHeaders.checksum(text));
    mayRefuse(() -> assertThat(TusHeaders.partialIds("final;" + text)).allMatch(Workspace::isId));
  }

  private static void mayRefuse(Runnable parse) {
    try {
      parse.run();
    } catch (ProblemException refused) {
      assertThat(refused.problem().status()).isEqualTo(400);
    }
  }
}
