package org.hashdrop.settings;

import org.hashdrop.content.Internal;

/** One part of what the check command tries. It sends no event, and leaves nothing behind. */
@Internal
public interface SetupCheck {
  /** A trial that fails by throwing, with the cause and the remedy as its message. */
  interface Trial {
    void run() throws Exception;
  }

  /** Prints one line for each item. */
  interface Report {
    /** True if the trial passed. */
    boolean attempt(String item, Trial trial);

    /** Prints an item that has passed, where its text depends on the trial's result. */
    void ok(String item);

    void skip(String item, String reason);

    /** For what works, but may not be meant. */
    void warn(String sentence);
  }

  void check(Report report);
}
