package org.hashdrop.http.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Set;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;

/**
 * The error for a person who has opened a link with a grant in a browser. It holds no user's text.
 */
@Internal
public final class LinkErrorPage {
  private static final String HTML =
      """
      <!doctype html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="color-scheme" content="light dark">
      <title>%2$s</title>
      <link rel="icon" href="%1$spage/icon.svg" type="image/svg+xml">
      <link rel="stylesheet" href="%1$spage/base.css">
      <main class="message"><h1>%2$s</h1><p>%3$s</p></main>
      </html>
      """;
  private static final String ASK_AGAIN = "Ask whoever sent it to you for a new one.";

  private static final String ACCEPT_OF_URL_CONNECTION = "text/html, image/gif";

  private record Words(String title, String advice) {}

  private LinkErrorPage() {}

  /** True if a browser is following a link with a grant, and will show what it gets. */
  public static boolean isLinkInBrowser(HttpServletRequest request) {
    String accept = requireNonNullElse(request.getHeader("Accept"), "");
    return Set.of("GET", "HEAD").contains(request.getMethod())
        && accept.startsWith("text/html")
        && !accept.startsWith(ACCEPT_OF_URL_CONNECTION)
        && !UrlText.query(request.getQueryString()).getOrDefault("grant", "").isBlank();
  }

  /** Sets the page's headers, and returns its body. */
  static byte[] prepare(
      HttpServletRequest request, HttpServletResponse response, ProblemException error) {
    response.setContentType("text/html;charset=utf-8");
    response.setHeader(
        "Content-Security-Policy", "default-src 'none'; style-src 'self'; img-src 'self'");
    response.setHeader("Referrer-Policy", "no-referrer");
    Words words = wordsFor(error);
    return HTML.formatted(Call.relativeRoot(request), words.title(), words.advice())
        .getBytes(UTF_8);
  }

  private static Words wordsFor(ProblemException error) {
    if (error.detail().startsWith("The grant has expired")) {
      return new Words("This link has expired", ASK_AGAIN);
    }
    if (error.detail().startsWith("The grant has been closed")) {
      return new Words("This link has been closed", ASK_AGAIN);
    }
    if (error.problem() == Problem.NOT_FOUND || error.problem() == Problem.GONE) {
      return new Words(
          "What this link leads to is no longer here", "Ask whoever sent it to you about it.");
    }
    return error.problem().isTransient()
        ? new Words("This link cannot be opened right now", "Try again in a few minutes.")
        : new Words("This link is not valid", "Check that all of it was copied.");
  }
}
