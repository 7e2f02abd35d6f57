package org.hashdrop.http.tomcat;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ErrorReportValve;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.http.server.ProblemBody;
import org.jspecify.annotations.Nullable;

/** Gives the errors that Tomcat and Spring raise by themselves the same form as our own. */
@Internal
public class ProblemReportValve extends ErrorReportValve {
  @Override
  protected void report(Request request, Response response, @Nullable Throwable cause) {
    if (response.getStatus() < 400
        || response.getContentWritten() > 0
        || !response.setErrorReported()) {
      return;
    }
    ProblemException error =
        request.getAttribute(ProblemBody.ERROR) instanceof ProblemException known
            ? known
            : explain(
                response.getStatus(), cause == null ? "" : String.valueOf(cause.getMessage()));
    try {
      ProblemBody.describe(response, error.problem());
      Writer body = response.getReporter();
      if (body != null) {
        body.write(new String(ProblemBody.json(error.problem(), error.detail()), UTF_8));
        response.finishResponse();
      }
    } catch (IOException clientLeft) {
      getContainer().getLogger().debug("the error was not delivered", clientLeft);
    }
  }

  /** Tomcat's message can quote the request, tokens included, so it is never passed on. */
  private static ProblemException explain(int status, String message) {
    if (message.contains("header is too large")
        || message.contains("maximum allowed number of headers")) {
      return Problem.HEADERS_TOO_LARGE.because(
          "The request line and headers are over the limit; see server.max-http-request-header-size.");
    }
    return switch (status) {
      case 404 -> Problem.NOT_FOUND.because("There is no such route. /openapi.json lists them.");
      case 405 ->
          Problem.METHOD_NOT_ALLOWED.because(
              "This route does not accept that method; see the Allow header.");
      case 500 -> Problem.INTERNAL.because("Something unexpected failed; see the service's log.");
      case 503 -> Problem.NOT_READY.because("Try again shortly.");
      default ->
          Problem.BAD_REQUEST.because(
              "The request is not valid HTTP/1.1. Check its headers, and percent-encode its URL as UTF-8, with no \"..\" segment.");
    };
  }
}
