package org.hashdrop.store.embedded;

import java.io.IOException;

/** A step that returns a result or fails on the volume. */
interface IoCall<T> {
  T run() throws IOException;
}
