package org.hashdrop.http.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.springframework.http.HttpHeaders;

/** Writes an error as {@code application/problem+json} (RFC 9457). */
@Internal
public final class ProblemBody {
  /** The request attribute with the ProblemException to send, if there is one. */
  public static final String ERROR = ProblemException.class.getName();

  private static final int RETRY_AFTER_SECONDS = 3;

  /** Headers that describe a successful response's content, and would be wrong on an error. */
  private static final Set<String> OF_CONTENT =
      Set.of(
          "etag",
          "last-modified",
          "repr-digest",
          "content-disposition",
          "content-location",
          "content-encoding",
          "content-length",
          "content-type",
          "content-range");

  private record Document(String type, String title, int status, String code, String detail) {}

  private ProblemBody() {}

  public static byte[] json(Problem problem, String detail) {
    Document document =
        new Document(
            "urn:hashdrop:problem:" + problem.code(),
            problem.title(),
            problem.status(),
            problem.code(),
            detail);
    return (Json.write(document) + "\n").getBytes(UTF_8);
  }

  static void send(HttpServletRequest request, HttpServletResponse response, ProblemException error)
      throws IOException {

    Problem problem = error.problem();
    HttpHeaders kept = new HttpHeaders();
    for (String name : response.getHeaderNames()) {
      boolean range =
          problem == Problem.RANGE_NOT_SATISFIABLE && name.equalsIgnoreCase("Content-Range");
      if (range || !OF_CONTENT.contains(name.toLowerCase(Locale.ROOT))) {
        kept.put(name, List.copyOf(response.getHeaders(name)));
      }
    }
    response.reset();
    kept.forEach((name, values) -> values.forEach(value -> response.addHeader(name, value)));

    describe(response, problem);
    byte[] body =
        LinkErrorPage.isLinkInBrowser(request)
            ? LinkErrorPage.prepare(request, response, error)
            : json(problem, error.detail());
    if (!error.acceptedCodings().isEmpty()) {
      response.setHeader("Accept-Encoding", error.acceptedCodings());
    }
    response.setContentLength(body.length);
    response.getOutputStream().write(body);
  }

  /** Sets the status and headers of an error. */
  public static void describe(HttpServletResponse response, Problem problem) {
    response.setStatus(problem.status());
    response.setContentType("application/problem+json");
    response.setHeader("Cache-Control", "no-store");
    if (problem.status() == 503) {
      response.setIntHeader("Retry-After", RETRY_AFTER_SECONDS);
    }
  }
}
