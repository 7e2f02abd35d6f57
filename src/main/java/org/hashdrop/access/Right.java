package org.hashdrop.access;

import java.util.Locale;
import org.hashdrop.content.Internal;

/** Each right includes the ones before it. */
@Internal
public enum Right {
  NONE,
  READ,
  WRITE,
  ADMIN;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
