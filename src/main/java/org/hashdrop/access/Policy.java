package org.hashdrop.access;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.access.Intent.Action;
import org.hashdrop.activity.Actor;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Provenance;
import org.hashdrop.ingest.GrantTerms;
import org.hashdrop.ingest.Naming;
import org.hashdrop.ingest.UploadTerms;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.jspecify.annotations.Nullable;

/** Decides what each caller may do, and on which terms its files are stored. */
@Internal
public final class Policy {
  private final AccessMode mode;
  private final Inboxes inboxes;

  public Policy(AccessMode mode, Inboxes inboxes) {
    this.mode = mode;
    this.inboxes = inboxes;
  }

  /** True if the caller may make this request. {@code now} is when the request started. */
  public boolean allows(Identity given, Intent intent, Instant now) {
    Identity caller = asJudged(given);
    Grant grant = caller.grant();
    if (intent.action() == Action.OPEN
        || (intent.action() == Action.READ_KEY
            && mode.contentPublic()
            && !caller.hasExpired(now))) {
      return true;
    }
    if (grant != null) {
      return allows(grant, intent, caller.hasExpired(now));
    }
    return switch (intent.action()) {
      case OPEN, DESCRIBE_CALLER -> true;
      // An anonymous caller could otherwise put any subject in a grant.
      case MAKE_GRANT -> given.may(Right.READ) || !given.inboxes().isEmpty() || mode.localOnly();
      case BEGIN_UPLOAD, FILE_OR_CHUNK, RESUME_UPLOAD, PROBE ->
          caller.may(intent.right()) || !caller.inboxesWith(Right.WRITE).isEmpty();
      case LIST_NAMES -> caller.may(Right.READ) || !caller.inboxes().isEmpty();
      case READ_NAME, LIST_VERSIONS, WRITE_NAME, DELETE_NAME ->
          caller.may(intent.right())
              || (intent.hasName() && caller.mayOn(intent.target(), intent.right()));
      case READ_ACTIVITY -> isOperator(caller) || !caller.inboxes().isEmpty();
      case MANAGE_EVENTS -> isOperator(caller);
      case READ_KEY, OTHER -> caller.may(intent.right());
    };
  }

  private static boolean allows(Grant grant, Intent intent, boolean expired) {
    return switch (intent.action()) {
      case OPEN, DESCRIBE_CALLER -> true;
      case FILE_OR_CHUNK, RESUME_UPLOAD, PROBE -> grant.uploads();
      case BEGIN_UPLOAD -> grant.uploads() && !expired;
      case WRITE_NAME ->
          grant.uploads() && !expired && intent.hasName() && grant.covers(intent.target());
      case READ_NAME ->
          !grant.uploads() && !expired && intent.hasName() && grant.covers(intent.target());
      case READ_KEY ->
          !grant.uploads()
              && !expired
              && grant.key() != null
              && grant.key().toString().equals(intent.target());
      case LIST_NAMES -> !expired && grant.lists(intent.target());
      case MAKE_GRANT, LIST_VERSIONS, DELETE_NAME, READ_ACTIVITY, MANAGE_EVENTS, OTHER -> false;
    };
  }

  /** True if the caller sees all activity, and may replay and discard events. */
  public boolean isOperator(Identity caller) {
    return mode.localOnly() || caller.may(Right.ADMIN);
  }

  /**
   * The inboxes whose activity the caller may see, narrowed to {@code asked} if that is not null.
   * An empty set means all inboxes.
   */
  public Set<String> visibleInboxes(Identity caller, @Nullable String asked) {
    if (isOperator(caller)) {
      return asked == null ? Set.of() : Set.of(asked);
    }
    Set<String> own = caller.inboxes().keySet().stream().map(Inbox::id).collect(Collectors.toSet());
    if (own.isEmpty() || (asked != null && !own.contains(asked))) {
      throw Problem.FORBIDDEN.because(
          "The token sees only the activity of its own inbox; leave out inbox.");
    }
    return asked == null ? own : Set.of(asked);
  }

  /**
   * Adds the write right where everyone has it, unless the caller uses a grant or an inbox's token.
   */
  public Identity asJudged(Identity caller) {
    return mode.everyoneWrites() && !caller.isConfined() && !caller.may(Right.WRITE)
        ? new Identity(caller.id(), Right.WRITE, caller.subject(), Map.of(), null, caller.expires())
        : caller;
  }

  /** Why {@code caller} was refused. */
  public ProblemException refusal(Identity caller, Intent intent, Instant now) {
    if (caller.hasExpired(now)) {
      return expired();
    }
    Optional<String> fault =
        intent.action() == Action.WRITE_NAME && caller.isConfined()
            ? intent.faultOfName()
            : Optional.empty();
    if (fault.isPresent()) {
      return Problem.FORBIDDEN.because(fault.get());
    }
    if (caller.grant() != null
        && caller.grant().lists(intent.target())
        && intent.action() == Action.READ_NAME) {
      return Problem.FORBIDDEN.because(
          "That is not the name of a file. For a folder, use /files?prefix= or /download?prefix=.");
    }
    if (caller.grant() != null) {
      return Problem.FORBIDDEN.because(
          "The grant does not cover this request: it allows only %s, and only for the name, prefix or key in its claims."
              .formatted(caller.grant().uploads() ? "uploads" : "downloads"));
    }
    if (intent.right() == Right.ADMIN && !mode.hasAdmin()) {
      return Problem.FORBIDDEN.because(
          (intent.action() == Action.READ_ACTIVITY || intent.action() == Action.MANAGE_EVENTS
                  ? "This route is disabled"
                  : "Deleting is off")
              + " until UPLOAD_AUTH_ADMIN_TOKENS or UPLOAD_AUTH_ISSUER is set.");
    }
    String right = intent.right().word();
    if (caller.equals(Identity.ANONYMOUS)) {
      return Problem.UNAUTHENTICATED.because(
          "This needs a token with the "
              + right
              + " right, as \"Authorization: Bearer\" or as the Basic password.");
    }
    List<Inbox> own = caller.inboxesWith(intent.right());
    return own.isEmpty()
        ? Problem.FORBIDDEN.because("This needs the " + right + " right, which the token lacks.")
        : onlyUnder(own, right);
  }

  private static ProblemException onlyUnder(List<Inbox> own, String right) {
    return Problem.FORBIDDEN.because(
        "The token has the %s right only for names under %s."
            .formatted(
                right,
                own.stream()
                    .map(inbox -> Json.quote(inbox.prefix()))
                    .collect(Collectors.joining(" and "))));
  }

  public static ProblemException expired() {
    return Problem.UNAUTHENTICATED.because("The grant has expired; ask for a new one.");
  }

  /**
   * Refuses conditional writes with a grant, because their outcome reveals what a name points to.
   */
  public void requireMayCompare(Identity caller) {
    if (caller.grant() != null) {
      throw Problem.FORBIDDEN.because(
          "An upload grant does not allow reading, so it cannot be used with If-Match or If-None-Match.");
    }
  }

  /**
   * Requires the read right unless anonymous listings are on, because a listing reveals hashes and
   * names.
   */
  public void requireListing(Identity caller) {
    if (!caller.may(Right.READ) && (caller.isConfined() || !mode.everyoneLists())) {
      throw Problem.FORBIDDEN.because(
          caller.isConfined()
              ? "This listing needs the service-wide read right, which an inbox's token or a grant lacks."
              : "Listings are off for anonymous clients; UPLOAD_AUTH_ANONYMOUS_LISTINGS=true turns them on.");
    }
  }

  /** The name prefixes under {@code prefix} that the caller may list, in order. */
  public List<String> listable(Identity caller, String prefix) {
    if (caller.grant() != null && caller.grant().lists(prefix)) {
      return List.of(prefix);
    }
    if (caller.may(Right.READ) || caller.inboxes().isEmpty()) {
      requireListing(caller);
      return List.of(prefix);
    }
    return caller.inboxesWith(Right.READ).stream()
        .filter(inbox -> inbox.owns(prefix) || inbox.prefix().startsWith(prefix))
        .map(inbox -> inbox.owns(prefix) ? prefix : inbox.prefix())
        .toList();
  }

  /** Returns a test of whether the caller may resume an upload that has a given owner. */
  public Predicate<String> mayResume(Identity caller) {
    Grant grant = caller.grant();
    String lasting =
        grant == null || caller.hasExpired(Instant.now())
            ? caller.id()
            : terms(caller, null, grant.naming()).lastingOwner(caller.id());
    return owner -> caller.may(Right.ADMIN) || caller.id().equals(owner) || lasting.equals(owner);
  }

  /** The terms of an upload whose name follows from its filename. */
  public UploadTerms termsOfUpload(Identity given, @Nullable String inboxId) {
    Identity caller = asJudged(given);
    if (caller.grant() != null) {
      return terms(caller, inboxOf(caller.grant()), caller.grant().naming());
    }
    Inbox inbox = meantInbox(caller, inboxId);
    return terms(
        caller,
        inbox,
        inbox == null ? Naming.AS_SENT : new Naming(Naming.Rule.PREFIXED, inbox.prefix()));
  }

  /** The terms of an upload to a name that the caller has been allowed to write. */
  public UploadTerms termsOfName(Identity given, FileName name, @Nullable String inboxId) {
    Identity caller = asJudged(given);
    Inbox named = caller.grant() != null || inboxId == null ? null : meantInbox(caller, inboxId);
    if (named != null && !named.owns(name.text())) {
      throw Problem.FORBIDDEN.because(
          "The names of %s begin with %s.".formatted(named, Json.quote(named.prefix())));
    }
    return terms(
        caller,
        caller.may(Right.WRITE) ? named : inboxes.owning(name.text()).orElse(null),
        Naming.AS_SENT);
  }

  /** The inbox to upload to, or null if a caller with the service-wide write right names none. */
  private @Nullable Inbox meantInbox(Identity caller, @Nullable String id) {
    if (!caller.may(Right.WRITE)) {
      return chosen(caller.inboxesWith(Right.WRITE), id);
    }
    return id == null || id.isEmpty()
        ? null
        : inboxes
            .find(id)
            .orElseThrow(
                () -> Problem.BAD_PARAMETER.because("There is no inbox " + Json.quote(id) + "."));
  }

  /** The ids of the inboxes to which the caller is confined; empty for none. */
  public String partyOf(Identity caller) {
    return ownInboxes(caller).stream().map(Inbox::id).collect(Collectors.joining(","));
  }

  private List<Inbox> ownInboxes(Identity caller) {
    return caller.grant() == null
        ? caller.inboxesWith(Right.READ)
        : Stream.ofNullable(inboxOf(caller.grant())).toList();
  }

  private @Nullable Inbox inboxOf(Grant grant) {
    String place = grant.place();
    return place == null ? null : inboxes.owning(place).orElse(null);
  }

  private static Inbox chosen(List<Inbox> writable, @Nullable String id) {
    List<Inbox> meant =
        writable.stream().filter(inbox -> id == null || inbox.id().equals(id)).toList();
    if (meant.size() > 1) {
      throw Problem.BAD_PARAMETER.because(
          "The token writes to several inboxes; add ?inbox=<id> to the URL.");
    }
    return meant.stream().findAny().orElseThrow(() -> onlyUnder(writable, "write"));
  }

  private UploadTerms terms(Identity caller, @Nullable Inbox inbox, Naming naming) {
    Grant grant = caller.grant();
    Provenance provenance =
        new Provenance(
            inbox == null ? null : inbox.id(),
            null,
            caller.subject(),
            grant == null ? null : grant.meta(),
            null,
            grant == null ? null : grant.grantedBy());
    return new UploadTerms(
        provenance,
        naming,
        grant == null ? Long.MAX_VALUE : grant.maxSize(),
        grant == null ? List.of() : grant.types(),
        !caller.may(Right.READ),
        inbox == null && caller.may(Right.WRITE),
        actor(caller),
        grant == null ? GrantTerms.NONE : grant.terms());
  }

  /** The caller, as the log and the activity trail name it. */
  public Actor actor(Identity caller) {
    return mode.localOnly() ? Actor.LOCAL : caller.actor();
  }

  /**
   * The inbox whose activity records this request, chosen by the requested name or inbox. A
   * partner's attempt outside its own inbox is recorded in the partner's own activity.
   */
  public @Nullable String inboxOfRequest(
      Identity given, @Nullable String name, @Nullable String inboxId) {
    Identity caller = asJudged(given);
    List<Inbox> own = ownInboxes(caller);
    return Stream.concat(
            Stream.ofNullable(name).flatMap(text -> inboxes.owning(text).stream()),
            inboxes.find(inboxId).stream())
        .filter(asked -> caller.may(Right.READ) || own.contains(asked))
        .findFirst()
        .or(() -> own.size() == 1 ? Optional.of(own.get(0)) : Optional.empty())
        .map(Inbox::id)
        .orElse(null);
  }

  /** The default prefix for an upload grant with no name or prefix: that of the creator's inbox. */
  public @Nullable String usualPrefix(Identity caller, @Nullable String inboxId) {
    Inbox inbox =
        caller.may(Right.WRITE) || !caller.inboxesWith(Right.WRITE).isEmpty()
            ? meantInbox(caller, inboxId)
            : null;
    return inbox == null ? null : inbox.prefix();
  }

  /**
   * Fails if {@code grant} would allow more than its creator may do. An inbox's limits need no
   * check here, because they apply to every name in the inbox.
   */
  public void requireMayGive(Identity caller, Grant grant) {
    Right needed = grant.uploads() ? Right.WRITE : Right.READ;
    String place = grant.place();
    boolean names =
        place == null ? !grant.uploads() || caller.may(needed) : caller.mayOn(place, needed);
    boolean key = grant.key() == null || mode.contentPublic() || caller.may(Right.READ);
    if (!names || !key) {
      List<Inbox> own = caller.inboxesWith(needed);
      throw own.isEmpty()
          ? Problem.FORBIDDEN.because(
              "This grant needs the " + needed.word() + " right, which the token lacks.")
          : onlyUnder(own, needed.word());
    }
  }

  /**
   * The inbox whose rights the caller uses to create this grant, or empty if the caller uses a
   * service-wide right.
   */
  public Optional<Inbox> givingInbox(Identity caller, Grant grant) {
    return caller.may(grant.uploads() ? Right.WRITE : Right.READ)
        ? Optional.empty()
        : Optional.ofNullable(inboxOf(grant))
            .or(() -> caller.inboxesWith(Right.READ).stream().findFirst());
  }

  public boolean isContentPublic() {
    return mode.contentPublic();
  }
}
