package org.hashdrop.http.server;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Set;
import org.hashdrop.activity.Activity;
import org.hashdrop.activity.Occurrence;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.ingest.FileLog;
import org.hashdrop.trail.Action;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs, counts and records the error that ends a request, unless an inner layer has already done
 * so.
 */
final class ErrorReports {
  private static final Logger log = LoggerFactory.getLogger(ErrorReports.class);

  private final FileLog files;
  private final Activity activity;

  ErrorReports(FileLog files, Activity activity) {
    this.files = files;
    this.activity = activity;
  }

  void report(HttpServletRequest request, ProblemException error) {
    if (!files.count(error)) {
      return;
    }
    Requester requester = Requester.of(request);
    String path = UrlText.decode(Call.rawPath(request));
    String filename =
        requester.uploads() && path.matches("(?s)/uploads/.*[^/]")
            ? FileNames.baseName(path)
            : null;
    if (error.problem() == Problem.FORBIDDEN && !requester.actor().isAnonymous()) {
      activity.record(
          requester
              .did(Action.DENIED)
              .filename(filename)
              .because(error)
              .detail(request.getMethod() + " " + Json.quote(path) + ": " + error.detail()));
    } else if (Set.of("POST", "PUT", "PATCH").contains(request.getMethod())) {
      Occurrence refusal = requester.did(Action.REFUSED).filename(filename).because(error);
      files.logRefusal(activity.entryOf(refusal), path, error);
      if (requester.uploads()) {
        activity.record(refusal);
      }
    } else if (error.problem().isTransient()) {
      log.atWarn()
          .setCause(error.problem() == Problem.INTERNAL ? error.getCause() : null)
          .log(
              "{} {} failed, code={}: {}",
              request.getMethod(),
              Json.quote(Call.rawPath(request)),
              error.problem().code(),
              error.forLog());
    }
  }
}
