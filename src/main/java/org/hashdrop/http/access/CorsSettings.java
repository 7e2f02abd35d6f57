package org.hashdrop.http.access;

import java.util.List;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * CORS: which web pages on other origins may use the service.
 *
 * @param origins Origins whose web pages may upload and read (CORS), separated by commas. Examples
 *     are https://app.example.com, https://*.example.com, and * for any origin.
 */
@ConfigurationProperties("upload.cors")
public record CorsSettings(@DefaultValue List<String> origins) {
  public CorsSettings {
    origins =
        origins.stream()
            .map(origin -> origin.strip().replaceFirst("/$", ""))
            .filter(origin -> !origin.isEmpty())
            .toList();
    for (String origin : origins) {
      SetupException.require(
          origin.matches("\\*|[a-z][a-z0-9+.-]*://[^/\\s]+"),
          "UPLOAD_CORS_ORIGINS contains "
              + Json.quote(origin)
              + ", which is not an origin such as https://app.example.com.");
    }
  }
}
