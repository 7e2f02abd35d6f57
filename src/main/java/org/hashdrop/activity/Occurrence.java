package org.hashdrop.activity;

import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.store.Workspace;
import org.hashdrop.trail.Action;
import org.hashdrop.trail.Entry;
import org.jspecify.annotations.Nullable;

/** Describes something that has happened, for {@link Activity}. What is not set does not apply. */
@Internal
public final class Occurrence {
  /** Clients choose some of these texts. No valid name is longer. */
  private static final int LONGEST_TEXT = 1000;

  final Action action;
  final Actor actor;
  private @Nullable String id;
  private @Nullable String inbox;
  private @Nullable String name;
  private @Nullable String filename;
  private @Nullable String key;
  private @Nullable String source;
  private @Nullable String event;
  private @Nullable String receiver;
  private @Nullable String detail;
  private @Nullable Long size;
  private @Nullable Problem problem;

  public Occurrence(Action action, Actor actor) {
    this.action = action;
    this.actor = actor;
  }

  public Occurrence id(String value) {
    id = value;
    return this;
  }

  public Occurrence inbox(@Nullable String value) {
    inbox = value;
    return this;
  }

  public Occurrence name(@Nullable String value) {
    name = value;
    return this;
  }

  public Occurrence filename(@Nullable String value) {
    filename = value;
    return this;
  }

  public Occurrence key(@Nullable String value) {
    key = value;
    return this;
  }

  public Occurrence source(@Nullable String value) {
    source = value;
    return this;
  }

  public Occurrence event(@Nullable String value) {
    event = value;
    return this;
  }

  public Occurrence receiver(@Nullable String value) {
    receiver = value;
    return this;
  }

  public Occurrence detail(@Nullable String value) {
    detail = value;
    return this;
  }

  public Occurrence size(long value) {
    size = value;
    return this;
  }

  public Occurrence because(ProblemException failure) {
    problem = failure.problem();
    return detail(failure.detail());
  }

  /** True for a refusal that is not the file's fault, and that its sender will retry. */
  boolean isTransient() {
    return problem != null && problem.isTransient();
  }

  /** False for a caller with no token, or with one that has expired. */
  boolean hasKnownActor() {
    return !actor.isAnonymous() && problem != Problem.UNAUTHENTICATED;
  }

  /**
   * Builds the entry. If no inbox is set, the entry belongs to the inbox that owns the name, unless
   * access to that name was denied.
   */
  Entry toEntry(Inboxes inboxes) {
    if (inbox == null && name != null && action != Action.DENIED) {
      inbox = inboxes.owning(name).map(Inbox::id).orElse(null);
    }
    if (id == null) {
      id = Workspace.newId();
    }
    return new Entry(
        id,
        action.word(),
        inbox,
        cut(name),
        cut(filename),
        cut(key),
        size,
        cut(source),
        cut(actor.name()),
        event,
        receiver,
        problem == null ? null : problem.code(),
        cut(detail),
        null);
  }

  private static @Nullable String cut(@Nullable String text) {
    return text == null || text.length() <= LONGEST_TEXT
        ? text
        : text.substring(0, text.offsetByCodePoints(LONGEST_TEXT, -1)) + "…";
  }
}
