package org.hashdrop.http.access;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Locale;
import java.util.regex.Pattern;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.http.access.Caller.Right;
import org.hashdrop.http.server.Call;

/**
 * Which right a request needs. Only exact, listed paths are open; everything else, a user's own
 * routes included, needs the right that its method implies.
 */
public final class AccessPolicy {
  private static final Pattern OPEN =
      Pattern.compile(
          "/|/index\\.html|/favicon\\.ico|/page/[\\w.-]+|/openapi\\.json|/actuator/health(/\\w+)?");
  private static final Pattern CONTENT = Pattern.compile("/uploads/[^/]+");
  private static final Pattern TUS = Pattern.compile("/tus(/.*)?");

  private final AuthSettings settings;
  private final boolean anonymousListings;

  AccessPolicy(AuthSettings settings, boolean onLoopback) {
    this.settings = settings;
    this.anonymousListings = settings.anonymousListings() || onLoopback;
  }

  boolean allows(Caller caller, HttpServletRequest request) {
    Right needed = needed(request);
    boolean everyoneWrites = settings.anonymous() || settings.isLocalOnly();
    return caller.may(needed) || (everyoneWrites && needed != Right.ADMIN);
  }

  private Right needed(HttpServletRequest request) {
    String path = Call.rawPath(request);
    if (TUS.matcher(path).matches()) {
      return request.getMethod().equals("OPTIONS")
              && request.getHeader("X-HTTP-Method-Override") == null
          ? Right.NONE
          : Right.WRITE;
    }
    return switch (request.getMethod()) {
      case "GET", "HEAD", "OPTIONS" ->
          OPEN.matcher(path).matches()
                  || (settings.isContentPublic() && CONTENT.matcher(path).matches())
              ? Right.NONE
              : Right.READ;
      case "DELETE" -> Right.ADMIN;
      default -> Right.WRITE;
    };
  }

  /** Why {@code caller} was refused. */
  ProblemException refusal(Caller caller, HttpServletRequest request) {
    Right needed = needed(request);
    if (needed == Right.ADMIN && !settings.hasAdmin()) {
      return Problem.FORBIDDEN.because(
          "Deleting is off until UPLOAD_AUTH_ADMIN_TOKENS or UPLOAD_AUTH_ISSUER is set.");
    }
    String right = needed.name().toLowerCase(Locale.ROOT);
    return caller.equals(Caller.ANONYMOUS)
        ? Problem.UNAUTHENTICATED.because(
            "This needs a token with the "
                + right
                + " right, as \"Authorization: Bearer\" or as the Basic password.")
        : Problem.FORBIDDEN.because("This needs the " + right + " right, which the token lacks.");
  }

  /** Refuses a listing to strangers, for whom hashes and names would otherwise be no secret. */
  public void requireListing() {
    if (!anonymousListings && !Caller.current().may(Right.READ)) {
      throw Problem.FORBIDDEN.because(
          "Listings are off for anonymous clients; UPLOAD_AUTH_ANONYMOUS_LISTINGS=true turns them on.");
    }
  }

  public boolean isContentPublic() {
    return settings.isContentPublic();
  }
}
