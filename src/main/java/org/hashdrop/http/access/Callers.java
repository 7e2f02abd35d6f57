package org.hashdrop.http.access;

import org.hashdrop.access.Identity;
import org.hashdrop.content.Internal;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;

/** Finds the caller of an HTTP request. */
@Internal
public final class Callers {
  private Callers() {}

  /** For the request that this thread serves. */
  public static Identity current() {
    return of(SecurityContextHolder.getContext().getAuthentication());
  }

  static Identity of(@Nullable Authentication authentication) {
    return authentication != null && authentication.getPrincipal() instanceof Identity caller
        ? caller
        : Identity.ANONYMOUS;
  }
}
