package org.hashdrop.http;

import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.springframework.core.io.ClassPathResource;
import org.springframework.stereotype.Controller;
import org.springframework.util.StringUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.context.request.ServletWebRequest;

/**
 * Serves the page and the API description from the jar. They are not Camel routes, which wait for a
 * transfer slot: the page must load even when every slot is in use.
 */
@Controller
@HttpComponent
final class WebPage {
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; "
          + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html;charset=utf-8",
          "css", "text/css;charset=utf-8",
          "js", "text/javascript;charset=utf-8",
          "svg", "image/svg+xml",
          "json", "application/json");

  @GetMapping({"/", "/index.html"})
  void index(ServletWebRequest request, HttpServletResponse response) throws IOException {
    send("index.html", request, response);
  }

  @GetMapping("/openapi.json")
  void description(ServletWebRequest request, HttpServletResponse response) throws IOException {
    send("openapi.json", request, response);
  }

  @GetMapping("/page/{file:[a-z-]+\\.[a-z]+}")
  void asset(@PathVariable String file, ServletWebRequest request, HttpServletResponse response)
      throws IOException {
    send("page/" + file, request, response);
  }

  private static void send(String path, ServletWebRequest request, HttpServletResponse response)
      throws IOException {
    ClassPathResource file = new ClassPathResource("static/" + path);
    String type = TYPES.get(StringUtils.getFilenameExtension(path));
    if (type == null || !file.exists()) {
      throw Problem.NOT_FOUND.because("The page has no such file.");
    }
    byte[] bytes = file.getContentAsByteArray();
    response.setHeader("Content-Security-Policy", POLICY);
    response.setHeader("Referrer-Policy", "no-referrer");
    // The files' names do not change with a release, so a cached copy must always be checked.
    response.setHeader("Cache-Control", "no-cache");
    String etag = Conditions.etag(Sha256.fromBytes(Sha256.newDigest().digest(bytes)));
    if (!request.checkNotModified(etag)) {
      response.setContentType(type);
      response.setContentLength(bytes.length);
      response.getOutputStream().write(bytes);
    }
  }
}
