package org.hashdrop.http.access;

import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;

/**
 * Who sent a request.
 *
 * @param id the same for each request with one token or JWT subject; holds no secret
 */
public record Caller(String id, Right right) {
  static final Caller ANONYMOUS = new Caller("anonymous", Right.NONE);

  /** Each right includes the ones before it. */
  public enum Right {
    NONE,
    READ,
    WRITE,
    ADMIN
  }

  /** The caller of the request that this thread serves. */
  public static Caller current() {
    return of(SecurityContextHolder.getContext().getAuthentication());
  }

  static Caller of(@Nullable Authentication authentication) {
    return authentication != null && authentication.getPrincipal() instanceof Caller caller
        ? caller
        : ANONYMOUS;
  }

  public boolean may(Right needed) {
    return right.compareTo(needed) >= 0;
  }
}
