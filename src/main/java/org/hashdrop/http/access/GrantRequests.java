package org.hashdrop.http.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jwt.SignedJWT;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.hashdrop.access.ClosedGrants;
import org.hashdrop.access.Grant;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Policy;
import org.hashdrop.activity.Activity;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.Requester;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.settings.Inbox;
import org.hashdrop.store.Workspace;
import org.hashdrop.trail.Action;
import org.springframework.web.util.UriUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** {@code /grants}: creates a grant, or closes (revokes) one. */
@Internal
public final class GrantRequests {
  private static final int MOST_BYTES = 6 * Sizes.KIB;
  private static final int MOST_GRANT_BYTES = 2 * MOST_BYTES;

  /** An inbox's token can be revoked, and its grants should not outlive it for long. */
  private static final Duration LONGEST_OF_INBOX = Duration.ofDays(365);

  private record Made(String grant, String url, Instant expires) {}

  private final Policy policy;
  private final GrantKeys keys;
  private final ClosedGrants closed;
  private final Activity activity;

  GrantRequests(Policy policy, GrantKeys keys, ClosedGrants closed, Activity activity) {
    this.policy = policy;
    this.keys = keys;
    this.closed = closed;
    this.activity = activity;
  }

  public void make(Call call) throws IOException {
    requireGrants(call);
    ObjectNode claims =
        call.readJson(MOST_BYTES, "claims", "{\"act\":\"upload\",\"expiresIn\":600}");
    JsonNode seconds = requireNonNullElse(claims.remove("expiresIn"), claims.nullNode());
    for (String claim : claims.propertyNames()) {
      // A misspelled limit would otherwise create a grant without that limit.
      Grant.require(
          Grant.CLAIMS.contains(claim),
          Json.quote(claim)
              + " is not a known claim; use expiresIn, "
              + String.join(", ", Grant.CLAIMS)
              + ".");
    }
    long now = Instant.now().getEpochSecond();
    Grant.require(
        seconds.isNumber() && seconds.asDouble() >= 1 && seconds.asDouble() < Grant.LATEST - now,
        "expiresIn must be a number of seconds, 1 or more.");
    long latest = requireNonNullElse(Callers.current().expires(), Instant.MAX).getEpochSecond();
    claims
        .put("exp", Math.min(latest, now + (long) seconds.asDouble()))
        .put("jti", Workspace.newId().substring(0, 16));
    Grant grant = Grant.read(claims);
    String prefix =
        grant.uploads() && grant.place() == null
            ? policy.usualPrefix(Callers.current(), call.query("inbox"))
            : null;
    grant = prefix == null ? grant : Grant.read(claims.put("prefix", prefix));
    Grant.require(
        grant.uploads() || grant.place() != null || grant.key() != null,
        "A download grant needs name, prefix or key.");
    Grant.require(!grant.uploads() || grant.key() == null, "key is only for downloads.");
    Grant.require(
        grant.uploads() || (grant.ask().isEmpty() && grant.replace()),
        "ask and replace are only for uploads.");
    policy.requireMayGive(Callers.current(), grant);
    claims.put("grantedBy", policy.actor(Callers.current()).name());
    Optional<Inbox> inbox = policy.givingInbox(Callers.current(), grant);
    if (inbox.isPresent()) {
      claims
          .put("grantedIn", inbox.get().id())
          .put("exp", Math.min(claims.get("exp").asLong(), now + LONGEST_OF_INBOX.toSeconds()));
    }
    grant = Grant.read(claims);
    String token = keys.sign(claims);
    record(
        call,
        grant,
        "Lets %s %s until %s."
            .formatted(
                holder(grant, token), grant.uploads() ? "upload" : "download", grant.expires()));
    call.sendJson(new Made(token, path(grant) + "?grant=" + token, grant.expires()));
  }

  public void close(Call call) throws IOException {
    requireGrants(call);
    String token =
        call.readJson(MOST_GRANT_BYTES, "fields", "{\"grant\":\"eyJ…\"}")
            .path("grant")
            .asString("");
    SignedJWT jwt =
        Credentials.parse(token)
            .orElseThrow(
                () ->
                    Problem.BAD_PARAMETER.because(
                        "grant must be the text after \"grant=\" in a link."));
    Grant grant;
    try {
      grant = keys.verify(jwt);
    } catch (InvalidToken e) {
      throw Problem.BAD_PARAMETER.because(String.valueOf(e.getMessage()), e);
    }
    policy.requireMayGive(Callers.current(), grant);
    closed.add(GrantKeys.idOf(jwt));
    record(call, grant, "Closes the grant of " + holder(grant, token) + ".");
    call.status(204);
  }

  private void requireGrants(Call call) {
    requireRoute(call);
    if (!keys.areSet()) {
      throw Problem.FORBIDDEN.because("Grants are off until UPLOAD_AUTH_SIGNING_KEYS is set.");
    }
  }

  /** Identifies the grant in the same way as the activity entries that record its use. */
  private static String holder(Grant grant, String token) {
    String subject = requireNonNullElse(grant.subject(), "");
    return subject.isEmpty()
        ? UploadTerms.GRANT + Sha256.ofText(token).hex().substring(0, Identity.FINGERPRINT)
        : Json.quote(subject);
  }

  private void record(Call call, Grant grant, String detail) {
    activity.record(
        Requester.of(call.request())
            .did(Action.GRANTED)
            .inbox(policy.inboxOfRequest(Callers.current(), grant.place(), null))
            .name(grant.place())
            .key(grant.key() == null ? null : grant.key().toString())
            .detail(detail));
  }

  static void requireRoute(Call call) {
    if (!call.rest().isEmpty()) {
      throw Problem.NOT_FOUND.because("There is no such route. /openapi.json lists them.");
    }
  }

  private static String path(Grant grant) {
    String place = grant.place();
    if (grant.uploads()) {
      return "/uploads";
    }
    return place == null
        ? requireNonNull(grant.key()).url()
        : "/files/" + UriUtils.encode(place, UTF_8).replace("%2F", "/");
  }

  /**
   * The query string that passes this request's grant on to another URL. It is empty if the
   * request's URL has no grant.
   */
  public static String query(Call call) {
    String grant =
        Callers.current().grant() == null ? null : Credentials.grantInUrl(call.request());
    return grant == null ? "" : "?grant=" + UriUtils.encode(grant, UTF_8);
  }
}
