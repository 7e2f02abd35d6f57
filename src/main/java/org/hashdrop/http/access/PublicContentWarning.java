package org.hashdrop.http.access;

import org.hashdrop.access.AccessMode;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.settings.SetupCheck;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;
import org.springframework.web.context.WebApplicationContext;

/** Warns when inboxes or grants separate the senders, but content is still public by default. */
@Component
final class PublicContentWarning implements SetupCheck {
  private static final String WARNING =
      "Anyone who has a file's URL from its receipt can fetch it at any time, even after a grant has expired. Set UPLOAD_AUTH_PUBLIC_CONTENT to false to require a token or grant, or to true if public access is intended.";

  private final AuthSettings auth;
  private final Inboxes inboxes;

  PublicContentWarning(AuthSettings auth, Inboxes inboxes) {
    this.auth = auth;
    this.inboxes = inboxes;
  }

  private boolean applies() {
    if (auth.publicContent() != null
        || auth.anonymous()
        || (inboxes.all().isEmpty() && auth.signingKeys().isEmpty())) {
      return false;
    }
    AccessMode mode = auth.mode(inboxes, /* onLoopback= */ true);
    return mode.hasCredentials() && mode.contentPublic();
  }

  @EventListener
  void warnAtStart(ApplicationReadyEvent ready) {
    if (ready.getApplicationContext() instanceof WebApplicationContext && applies()) {
      LoggerFactory.getLogger(PublicContentWarning.class).warn(WARNING);
    }
  }

  @Override
  public void check(Report report) {
    if (applies()) {
      report.warn(WARNING);
    }
  }
}
