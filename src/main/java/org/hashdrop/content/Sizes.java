package org.hashdrop.content;

import java.util.Locale;

/** Byte counts for code and for people. */
public final class Sizes {
  public static final int KIB = 1024;
  public static final int MIB = 1024 * KIB;
  public static final long GIB = 1024L * MIB;

  /** Stands for a length that is not known. */
  public static final long UNKNOWN = -1;

  private Sizes() {}

  /** Division that rounds up, for a dividend of 0 or more. */
  public static long ceilDiv(long dividend, long divisor) {
    return -Math.floorDiv(-dividend, divisor);
  }

  public static long roundUp(long size, long unit) {
    return ceilDiv(size, unit) * unit;
  }

  /** Such as "512 bytes" or "1.5 GiB". */
  public static String describe(long bytes) {
    if (bytes < KIB) {
      return bytes + " bytes";
    }
    int power = (63 - Long.numberOfLeadingZeros(bytes)) / 10;
    String number = String.format(Locale.ROOT, "%.1f", bytes / Math.pow(KIB, power));
    return number.replace(".0", "") + " " + "KMGTPE".charAt(power - 1) + "iB";
  }
}
