package org.hashdrop.http.access;

import jakarta.servlet.http.HttpServletRequest;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Intent;
import org.hashdrop.access.Policy;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.CallEngine;
import org.hashdrop.http.server.Requester;
import org.hashdrop.http.server.UrlText;
import org.hashdrop.ingest.UploadTerms;

/**
 * Applies the {@link Policy} to the current HTTP request. Every request is authorized before it
 * reaches a route.
 */
public final class AccessPolicy {
  private static final String BEGAN = AccessPolicy.class.getName() + ".began";

  private final Policy policy;
  private final CallEngine engine;

  AccessPolicy(Policy policy, CallEngine engine) {
    this.policy = policy;
    this.engine = engine;
  }

  private Intent intentOf(HttpServletRequest request) {
    return engine.isClaimed(Call.rawPath(request))
        ? Intents.ofActivity(request)
        : Intents.of(request);
  }

  boolean allows(Identity caller, HttpServletRequest request) {
    Intent intent = intentOf(request);
    describe(caller, intent, request).attachTo(request);
    return policy.allows(caller, intent, began(request));
  }

  private Requester describe(Identity caller, Intent intent, HttpServletRequest request) {
    String name = intent.name();
    String asked =
        intent.beginsUpload() && name == null
            ? UrlText.query(request.getQueryString()).get("inbox")
            : null;
    return new Requester(
        policy.actor(caller),
        policy.inboxOfRequest(caller, name, asked),
        name,
        intent.key(),
        intent.beginsUpload());
  }

  /** Why {@code caller} was refused. */
  ProblemException refusal(Identity caller, HttpServletRequest request) {
    return Credentials.hasOtherLogin(request)
        ? Problem.UNAUTHENTICATED.because(InvalidToken.UNKNOWN)
        : policy.refusal(caller, intentOf(request), began(request));
  }

  /** When the request started. A grant's expiry is compared with this time. */
  private static Instant began(HttpServletRequest request) {
    if (request.getAttribute(BEGAN) == null) {
      request.setAttribute(BEGAN, Instant.now());
    }
    return (Instant) request.getAttribute(BEGAN);
  }

  /**
   * False for an expired grant, which may only finish the uploads that it started before expiry.
   */
  public boolean mayBegin(Call call) {
    return !Callers.current().hasExpired(began(call.request()));
  }

  public void requireMayBegin(Call call) {
    if (!mayBegin(call)) {
      throw expiry(call);
    }
  }

  /** The error for an upload that was not started before its grant expired. */
  public ProblemException expiry(Call call) {
    call.set("WWW-Authenticate", AccessConfiguration.BEARER_CHALLENGE);
    return Policy.expired();
  }

  public void requireMayCompare() {
    policy.requireMayCompare(Callers.current());
  }

  public void requireListing() {
    policy.requireListing(Callers.current());
  }

  public List<String> listable(String prefix) {
    return policy.listable(Callers.current(), prefix);
  }

  public Predicate<String> mayResume() {
    return policy.mayResume(Callers.current());
  }

  public UploadTerms termsOfUpload(Call call) {
    return policy.termsOfUpload(Callers.current(), call.query("inbox"));
  }

  public UploadTerms termsOfName(FileName name) {
    return policy.termsOfName(Callers.current(), name, null);
  }

  /** Like {@link #termsOfName(FileName)}, but uses the inbox that the request names, if any. */
  @Internal
  public UploadTerms termsOfName(FileName name, Call call) {
    return policy.termsOfName(Callers.current(), name, call.query("inbox"));
  }

  public boolean isContentPublic() {
    return policy.isContentPublic();
  }
}
