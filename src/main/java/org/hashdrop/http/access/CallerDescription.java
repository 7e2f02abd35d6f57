package org.hashdrop.http.access;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.hashdrop.access.Grant;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Policy;
import org.hashdrop.access.Right;
import org.hashdrop.content.Internal;
import org.hashdrop.http.server.Call;
import org.hashdrop.ingest.Admission;
import org.hashdrop.ingest.Naming;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.trail.Trail;
import org.jspecify.annotations.Nullable;

/** {@code GET /grants}: says what the caller's token or grant allows. */
@Internal
public final class CallerDescription {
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
  private final Trail trail;

  CallerDescription(
      AccessPolicy access, Policy policy, GrantKeys keys, Admission admission, Trail trail) {
    this.access = access;
    this.policy = policy;
    this.keys = keys;
    this.admission = admission;
    this.trail = trail;
  }

  public void send(Call call) throws IOException {
    GrantRequests.requireRoute(call);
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
}
