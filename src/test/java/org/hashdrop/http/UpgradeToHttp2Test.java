package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.Arrays;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.OnSharedService;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The request that asks for HTTP/2 in clear text, as curl --http2 makes it. */
class UpgradeToHttp2Test extends OnSharedService {
  @ParameterizedTest
  @CsvSource({"GET,200", "HEAD,200", "POST,400"})
  void itIsAnsweredLikeAnyOther(String method, int status) throws Exception {
    byte[] file = Bytes.fresh(2 * Bytes.MIB);
    String path = method.equals("POST") ? "/upload" : seed(file, "");
    HttpClient fresh = HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

    HttpResponse<byte[]> answer =
        fresh.send(
            HttpRequest.newBuilder(http.uri(path)).method(method, BodyPublishers.noBody()).build(),
            BodyHandlers.ofByteArray());

    assertThat(answer.version()).isEqualTo(HttpClient.Version.HTTP_2);
    assertThat(answer.statusCode()).isEqualTo(status);
    assertThat(Arrays.equals(answer.body(), file)).isEqualTo(method.equals("GET"));
  }
}
