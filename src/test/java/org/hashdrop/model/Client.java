package org.hashdrop.model;

import java.io.IOException;

/** An upload of several steps, between which anything else may happen. */
interface Client {
  /** Takes the next step. False once it has ended. */
  boolean step() throws IOException;

  /** Stops without a word to the service. */
  default void abandon() throws IOException {}

  /** Sends its last request again, long after that was answered. */
  default void repeatLate() {}
}
