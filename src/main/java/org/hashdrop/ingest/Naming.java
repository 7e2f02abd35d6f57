package org.hashdrop.ingest;

import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Problem;
import org.jspecify.annotations.Nullable;

/** Which name is recorded for a sender's file. {@code text} is the prefix or the one name. */
@Internal
public record Naming(Rule rule, String text) {
  public static final Naming AS_SENT = new Naming(Rule.AS_SENT, "");
  public static final Naming NEVER = new Naming(Rule.NEVER, "");

  /** AS_SENT records a name only if the source supplies one. */
  public enum Rule {
    AS_SENT,
    NEVER,
    PREFIXED,
    FIXED
  }

  /**
   * The name to record. If no name was sent, {@code fallback} is appended to the prefix instead:
   * the filename, or else the key.
   */
  @Nullable FileName of(@Nullable FileName sent, String fallback) {
    return switch (rule) {
      case AS_SENT -> sent;
      case NEVER -> null;
      case FIXED -> new FileName(text);
      case PREFIXED -> prefixed(sent != null ? sent.text() : fallback);
    };
  }

  public FileName prefixed(String rest) {
    FileName name = new FileName(text + rest);
    if (!name.text().startsWith(text)) {
      throw Problem.BAD_NAME.because(
          "A filename cannot begin with a combining accent that would merge with the last character of its prefix.");
    }
    return name;
  }

  /** The file's filename. A fixed name overrides it, and so also sets the key's extension. */
  @Nullable String filename(@Nullable String sent) {
    return rule == Rule.FIXED ? text.substring(text.lastIndexOf('/') + 1) : sent;
  }
}
