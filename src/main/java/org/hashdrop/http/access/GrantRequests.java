package org.hashdrop.http.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.hashdrop.access.Grant;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Policy;
import org.hashdrop.access.Right;
import org.hashdrop.activity.Activity;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sha256;
import org.hashdrop.content.Sizes;
import org.hashdrop.http.server.Call;
import org.hashdrop.http.server.Requester;
import org.hashdrop.ingest.Admission;
import org.hashdrop.ingest.Naming;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.settings.Inbox;
import org.hashdrop.store.Workspace;
import org.hashdrop.trail.Action;
import org.hashdrop.trail.Trail;
import org.jspecify.annotations.Nullable;
import org.springframework.web.util.UriUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** {@code /grants}: makes a grant, or says what the caller has. */
@Internal
public final class GrantRequests {
  private static final int MOST_BYTES = 6 * Sizes.KIB;

  /** An inbox's token can be taken back, and what it has granted should not outlive it for long. */
  private static final Duration LONGEST_OF_INBOX = Duration.ofDays(365);

  private record Made(String grant, String url, Instant expires) {}

  private record OfInbox(String id, String prefix, String right) {}

  @JsonInclude(JsonInclude.Include.NON_NULL)
  private record OfGrant(
      String act,
      Instant expires,
      boolean expired,
      @Nullable String prefix,
      @Nullable String title,
      @Nullable String note,
      List<String> ask,
      boolean replace) {}

  @JsonInclude(JsonInclude.Include.NON_NULL)
  private record OfUploads(
      @Nullable String name, @Nullable String prefix, long maxSize, @Nullable List<String> types) {}

  @JsonInclude(JsonInclude.Include.NON_NULL)
  private record Holdings(
      String right,
      List<OfInbox> inboxes,
      boolean makesGrants,
      boolean publicContent,
      @Nullable OfGrant grant,
      @Nullable OfUploads uploads,
      @Nullable OfActivity activity,
      @Nullable Boolean otherLogin) {}

  /** {@code operator} sees every inbox, and may replay events. */
  private record OfActivity(boolean operator, boolean trail) {}

  private final AccessPolicy access;
  private final Policy policy;
  private final GrantKeys keys;
  private final Admission admission;
  private final Activity activity;
  private final Trail trail;

  GrantRequests(
      AccessPolicy access,
      Policy policy,
      GrantKeys keys,
      Admission admission,
      Activity activity,
      Trail trail) {
    this.trail = trail;
    this.activity = activity;
    this.access = access;
    this.policy = policy;
    this.keys = keys;
    this.admission = admission;
  }

  public void make(Call call) throws IOException {
    requireRoute(call);
    if (!keys.areSet()) {
      throw Problem.FORBIDDEN.because("Grants are off until UPLOAD_AUTH_SIGNING_KEYS is set.");
    }
    ObjectNode claims =
        call.readJson(MOST_BYTES, "claims", "{\"act\":\"upload\",\"expiresIn\":600}");
    JsonNode seconds = requireNonNullElse(claims.remove("expiresIn"), claims.nullNode());
    for (String claim : claims.propertyNames()) {
      // A misspelt limit would otherwise give a grant without it.
      Grant.require(
          Grant.CLAIMS.contains(claim),
          Json.quote(claim)
              + " is no claim; use expiresIn, "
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
    record(call, grant, token);
    call.sendJson(new Made(token, path(grant) + "?grant=" + token, grant.expires()));
  }

  /** The detail names the grant as the entries of its use will. */
  private void record(Call call, Grant grant, String token) {
    String subject = requireNonNullElse(grant.subject(), "");
    activity.record(
        Requester.of(call.request())
            .did(Action.GRANTED)
            .inbox(policy.inboxOfRequest(Callers.current(), grant.place(), null))
            .name(grant.place())
            .key(grant.key() == null ? null : grant.key().toString())
            .detail(
                "Lets %s %s until %s."
                    .formatted(
                        subject.isEmpty()
                            ? UploadTerms.GRANT
                                + Sha256.ofText(token).hex().substring(0, Identity.FINGERPRINT)
                            : Json.quote(subject),
                        grant.uploads() ? "upload" : "download",
                        grant.expires())));
  }

  private static void requireRoute(Call call) {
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

  public void describeCaller(Call call) throws IOException {
    requireRoute(call);
    Identity given = Callers.current();
    Identity caller = policy.asJudged(given);
    Grant grant = caller.grant();
    boolean uploads =
        grant != null
            ? grant.uploads()
            : caller.may(Right.WRITE) || caller.inboxesWith(Right.WRITE).size() == 1;
    call.sendJson(
        new Holdings(
            caller.right().word(),
            caller.inboxesWith(Right.READ).stream()
                .map(
                    inbox ->
                        new OfInbox(
                            inbox.id(),
                            inbox.prefix(),
                            requireNonNull(caller.inboxes().get(inbox)).word()))
                .toList(),
            keys.areSet() && (given.may(Right.READ) || !given.inboxes().isEmpty()),
            access.isContentPublic(),
            grant == null
                ? null
                : new OfGrant(
                    grant.uploads() ? "upload" : "download",
                    grant.expires(),
                    !access.mayBegin(call),
                    grant.prefix(),
                    grant.title(),
                    grant.note(),
                    grant.ask(),
                    grant.replace()),
            uploads ? describe(access.termsOfUpload(call)) : null,
            policy.isOperator(caller) || !caller.inboxes().isEmpty()
                ? new OfActivity(policy.isOperator(caller), trail.isOn())
                : null,
            Credentials.hasOtherLogin(call.request()) ? true : null));
  }

  private OfUploads describe(UploadTerms terms) {
    Naming naming = terms.naming();
    return new OfUploads(
        naming.rule() == Naming.Rule.FIXED ? naming.text() : null,
        naming.rule() == Naming.Rule.PREFIXED ? naming.text() : null,
        admission.largestFile(terms),
        admission.allowedTypes(terms).orElse(null));
  }

  /** The query that carries this request's grant on to another URL; empty if its own had none. */
  public static String query(Call call) {
    String grant =
        Callers.current().grant() == null ? null : Credentials.grantInUrl(call.request());
    return grant == null ? "" : "?grant=" + UriUtils.encode(grant, UTF_8);
  }

  /** True if a person has opened an upload grant's url in a browser. */
  public static boolean isOpenedAsPage(Call call) {
    return call.rest().isEmpty()
        && !query(call).isEmpty()
        && requireNonNullElse(call.header("Accept"), "").startsWith("text/html");
  }

  /** In the fragment, the grant is in no later request's URL. */
  public static void sendToPage(Call call) {
    call.status(303)
        .set("Cache-Control", "no-store")
        .set("Location", Call.relativeRoot(call.request()) + "#" + query(call).substring(1));
  }
}
