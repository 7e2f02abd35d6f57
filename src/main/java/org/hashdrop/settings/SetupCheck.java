package org.hashdrop.settings;

import org.hashdrop.content.Internal;

/** One part of what the check command tests. It sends no event, and leaves nothing behind. */
@Internal
public interface SetupCheck {
  /** One test. It fails by throwing an exception whose message gives the cause and the fix. */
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

    /** Reports something that works, but may not be intended. */
    void warn(String sentence);
  }

  void check(Report report);
}
