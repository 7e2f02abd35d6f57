package org.hashdrop.http.access;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.access.Intent;
import org.hashdrop.access.Intent.Action;
import org.hashdrop.access.Right;
import org.hashdrop.content.FileNames;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.LinkErrorPage;
import org.hashdrop.http.server.UrlText;

/**
 * Derives a request's intent from its raw path, in the same way as the routes do. Only the listed
 * paths are public. Any unknown path, including a user's own route, needs the service-wide right
 * that its method implies.
 */
final class Intents {
  private static final Pattern OPEN =
      Pattern.compile(
          "/|/index\\.html|/favicon\\.ico|/page/[\\w.-]+|/openapi\\.json|/actuator/health(/\\w+)?");
  private static final Pattern OURS =
      Pattern.compile("/(tus|uploads|upload|files|download|grants)(?:/(.*))?");

  private Intents() {}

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
              rest.isEmpty() || (rest.endsWith("/") && LinkErrorPage.isLinkInBrowser(request))
                  ? Action.LIST_NAMES
                  : query.containsKey("versions") ? Action.LIST_VERSIONS : readOfName(query);
          case "GET download" ->
              !rest.isEmpty()
                  ? readOfName(query)
                  : query.containsKey("prefix") && !query.containsKey("fileName")
                      ? Action.LIST_NAMES
                      : Action.READ_NAME;
          case "PUT files" -> Action.WRITE_NAME;
          case "DELETE files" -> Action.DELETE_NAME;
          case "GET grants" -> rest.isEmpty() ? Action.DESCRIBE_CALLER : Action.OTHER;
          case "POST grants", "DELETE grants" -> rest.isEmpty() ? Action.MAKE_GRANT : Action.OTHER;
          default -> Action.OTHER;
        };
    String target =
        !rest.isEmpty()
            ? UrlText.decode(rest)
            : switch (action) {
              case READ_NAME -> query.getOrDefault("fileName", "");
              case LIST_NAMES -> query.getOrDefault("prefix", "");
              default -> "";
            };
    return new Intent(
        action, action == Action.MAKE_GRANT ? Right.READ : right, FileNames.normalize(target));
  }

  private static Action readOfName(Map<String, String> query) {
    return query.containsKey("sha256") ? Action.LIST_VERSIONS : Action.READ_NAME;
  }

  /** For a request that one of the activity routes will get. */
  static Intent ofActivity(HttpServletRequest request) {
    boolean ofEvents = Call.rawPath(request).matches("/activity/(replay|waiting).*");
    return new Intent(ofEvents ? Action.MANAGE_EVENTS : Action.READ_ACTIVITY, Right.ADMIN, "");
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
}
