package org.hashdrop.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.text.Normalizer;

/**
 * Writes Content-Disposition as RFC 6266 advises: a plain ASCII name, followed by the exact name.
 */
final class Disposition {
  private Disposition() {}

  static String of(String type, String filename) {
    String name = filename.replaceAll("[\\p{Cc}/\\\\]", "_");
    // curl reads only this form, and clients disagree about escapes inside it.
    String ascii =
        Normalizer.normalize(name, Normalizer.Form.NFD)
            .replaceAll("\\p{M}", "")
            .replaceAll("[^ -~]|\"|%(?=\\p{XDigit}{2})|=(?=\\?)", "_");
    String encoded = URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("*", "%2A");
    return type + "; filename=\"" + ascii + "\"; filename*=UTF-8''" + encoded;
  }
}
