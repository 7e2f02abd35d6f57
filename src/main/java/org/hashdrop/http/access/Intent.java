package org.hashdrop.http.access;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.ProblemException;
import org.hashdrop.http.access.Caller.Right;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.UrlText;

/**
 * What a request asks for, read from its raw path just as the routes read it. Only exact, listed
 * paths are open; all else, a user's own routes too, needs the general right that its method
 * implies.
 *
 * @param right the general right that is enough for it
 * @param target the name or key, decoded, where the action has one
 */
record Intent(Action action, Right right, String target) {
  private static final Pattern OPEN =
      Pattern.compile(
          "/|/index\\.html|/favicon\\.ico|/page/[\\w.-]+|/openapi\\.json|/actuator/health(/\\w+)?");
  private static final Pattern OURS =
      Pattern.compile("/(tus|uploads|upload|files|download|grants)(?:/(.*))?");

  enum Action {
    OPEN,
    DESCRIBE_CALLER,
    MAKE_GRANT,
    BEGIN_UPLOAD,
    /** Its body may show it to be the next chunk of an upload that has begun. */
    FILE_OR_CHUNK,
    RESUME_UPLOAD,
    /** A widget's probe, or else a listing of content, which is judged again as that. */
    PROBE,
    READ_KEY,
    LIST_NAMES,
    READ_NAME,
    LIST_VERSIONS,
    WRITE_NAME,
    DELETE_NAME,
    OTHER
  }

  static Intent of(HttpServletRequest request) {
    String path = Call.rawPath(request);
    Right right =
        switch (request.getMethod()) {
          case "GET", "HEAD", "OPTIONS" -> Right.READ;
          case "DELETE" -> Right.ADMIN;
          default -> Right.WRITE;
        };
    if (right == Right.READ && OPEN.matcher(path).matches()) {
      return new Intent(Action.OPEN, Right.NONE, "");
    }
    Matcher ours = OURS.matcher(path);
    if (!ours.matches()) {
      return new Intent(Action.OTHER, right, "");
    }
    String rest = requireNonNullElse(ours.group(2), "");
    if (ours.group(1).equals("tus")) {
      return ofTus(request, rest);
    }
    String method = right == Right.READ ? "GET" : request.getMethod();
    Map<String, String> query = UrlText.query(request.getQueryString());
    Action action =
        switch (method + " " + ours.group(1)) {
          case "POST uploads", "PUT uploads", "POST upload" -> Action.FILE_OR_CHUNK;
          case "GET upload" -> Action.PROBE;
          case "GET uploads" ->
              rest.isEmpty() ? Action.PROBE : rest.contains("/") ? Action.OTHER : Action.READ_KEY;
          case "GET files" ->
              rest.isEmpty()
                  ? Action.LIST_NAMES
                  : query.containsKey("versions") ? Action.LIST_VERSIONS : Action.READ_NAME;
          case "GET download" -> Action.READ_NAME;
          case "PUT files" -> Action.WRITE_NAME;
          case "DELETE files" -> Action.DELETE_NAME;
          case "GET grants" -> rest.isEmpty() ? Action.DESCRIBE_CALLER : Action.OTHER;
          case "POST grants" -> rest.isEmpty() ? Action.MAKE_GRANT : Action.OTHER;
          default -> Action.OTHER;
        };
    String target =
        action == Action.READ_NAME && rest.isEmpty()
            ? query.getOrDefault("fileName", "")
            : UrlText.decode(rest);
    return new Intent(
        action, action == Action.MAKE_GRANT ? Right.READ : right, FileNames.normalize(target));
  }

  private static Intent ofTus(HttpServletRequest request, String id) {
    if (request.getMethod().equals("OPTIONS")
        && request.getHeader("X-HTTP-Method-Override") == null) {
      return new Intent(Action.OPEN, Right.NONE, "");
    }
    boolean joins = requireNonNullElse(request.getHeader("Upload-Concat"), "").startsWith("final;");
    return new Intent(
        id.isEmpty() && !joins ? Action.BEGIN_UPLOAD : Action.RESUME_UPLOAD, Right.WRITE, "");
  }

  /** False if the target is no name, such as one that climbs out of its prefix with "..". */
  boolean hasName() {
    try {
      return new FileName(target).text().equals(target);
    } catch (ProblemException notAName) {
      return false;
    }
  }
}
