package org.hashdrop.sftp;

import java.time.Instant;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Intent;
import org.hashdrop.access.Policy;
import org.hashdrop.access.Right;
import org.hashdrop.activity.Activity;
import org.hashdrop.activity.Occurrence;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.ingest.FileLog;
import org.hashdrop.ingest.Naming;
import org.hashdrop.ingest.Upload;
import org.hashdrop.names.Version;
import org.hashdrop.settings.Inbox;
import org.hashdrop.trail.Action;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A logged-in SFTP user. Maps its paths to names, checks its permissions and records its activity.
 */
final class Partner {
  static final String SOURCE = "sftp-server";

  private static final Logger log = LoggerFactory.getLogger(Partner.class);

  final Inbox inbox;
  private final Identity identity;
  private final Policy policy;
  private final FileLog files;
  private final Activity activity;

  Partner(Identity identity, Policy policy, FileLog files, Activity activity) {
    this.inbox = identity.inboxesWith(Right.READ).get(0);
    this.identity = identity;
    this.policy = policy;
    this.files = files;
    this.activity = activity;
  }

  FileName nameOf(InboxPath path) {
    if (path.isRoot()) {
      throw Problem.BAD_NAME.because("\"/\" is the inbox itself; name a file or folder in it.");
    }
    return new Naming(Naming.Rule.PREFIXED, inbox.prefix()).prefixed(path.relative());
  }

  /** The prefix of all names in a folder. */
  String prefixOf(InboxPath folder) {
    return folder.isRoot() ? inbox.prefix() : nameOf(folder).text() + "/";
  }

  String party() {
    return policy.partyOf(identity);
  }

  boolean mayDelete(FileName name) {
    return may(Intent.Action.DELETE_NAME, Right.ADMIN, name);
  }

  private boolean may(Intent.Action action, Right right, FileName name) {
    return policy.allows(identity, new Intent(action, right, name.text()), Instant.now());
  }

  /** Returns the name for a path. Fails if the partner may not write to it. */
  FileName writable(InboxPath path) {
    FileName name = nameOf(path);
    if (!may(Intent.Action.WRITE_NAME, Right.WRITE, name)) {
      throw denied(name, "This login may only read; writing needs a key or a write token.");
    }
    return name;
  }

  ProblemException denied(FileName name, String reason) {
    ProblemException denial = Problem.FORBIDDEN.because(reason);
    files.count(denial);
    activity.record(did(Action.DENIED, name).because(denial));
    return denial;
  }

  Upload upload(FileName name) {
    return new Upload(SOURCE).withTerms(policy.termsOfName(identity, name, null)).withName(name);
  }

  /** Reports a file that was refused before it became an {@link Upload}. */
  ProblemException refused(InboxPath path, Throwable failure) {
    return files.refusedName(
        SOURCE, policy.actor(identity), inbox.prefix() + path.relative(), failure);
  }

  void record(Action action, Version version, @Nullable String detail) {
    activity.record(
        did(action, version.name())
            .key(version.key().toString())
            .size(version.size())
            .detail(detail));
  }

  private Occurrence did(Action action, FileName name) {
    return new Occurrence(action, policy.actor(identity))
        .source(SOURCE)
        .inbox(inbox.id())
        .name(name.text());
  }

  /** Counts and logs a request's failure, unless the code that raised it has already done so. */
  ProblemException failed(Throwable failure) {
    ProblemException error = ProblemException.from(failure);
    // NOT_FOUND is routine, since clients check for most files before they write them.
    if (error.problem() != Problem.NOT_FOUND
        && files.count(error)
        && error.problem().isTransient()) {
      log.atWarn()
          .setCause(error.problem() == Problem.INTERNAL ? error.getCause() : null)
          .log(
              "An SFTP request of {} failed, code={}: {}",
              inbox,
              error.problem().code(),
              error.forLog());
    }
    return error;
  }
}
