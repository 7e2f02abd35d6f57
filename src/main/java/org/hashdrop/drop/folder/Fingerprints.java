package org.hashdrop.drop.folder;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.nio.ByteBuffer;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Sha256;

/** A set of 64-bit digests at about 12 bytes each. It stops growing at an eighth of the heap. */
@Internal
public final class Fingerprints {
  private static final int MOST_SLOTS =
      (int) Math.min(Runtime.getRuntime().maxMemory() / 8 / Long.BYTES, 1 << 28);

  @GuardedBy("this")
  private long[] slots = new long[64];

  @GuardedBy("this")
  private int size;

  public static long of(String path) {
    return digest(path, 0, 0, 0);
  }

  /** The inode is left out, since it can differ between two mounts of one share. */
  public static long of(String path, FileState state) {
    return digest(path, state.size(), state.modified(), state.changed());
  }

  private static long digest(String path, long size, long modified, long changed) {
    ByteBuffer input = ByteBuffer.allocate(3 * Long.BYTES + path.length() * Character.BYTES);
    input.putLong(size).putLong(modified).putLong(changed).asCharBuffer().put(path);
    // Never 0, which marks a free slot.
    return ByteBuffer.wrap(Sha256.newDigest().digest(input.array())).getLong() | 1;
  }

  public synchronized boolean contains(long print) {
    return slots[slotOf(print)] != 0;
  }

  public synchronized boolean isFull() {
    return slots.length == MOST_SLOTS && isCrowded();
  }

  /** False if it was there already, or if there is no room. */
  public synchronized boolean add(long print) {
    if (contains(print) || isFull()) {
      return false;
    }
    if (isCrowded()) {
      long[] old = slots;
      slots = new long[old.length > MOST_SLOTS / 4 ? MOST_SLOTS : old.length * 2];
      for (long each : old) {
        if (each != 0) {
          slots[slotOf(each)] = each;
        }
      }
    }
    slots[slotOf(print)] = print;
    size++;
    return true;
  }

  @GuardedBy("this")
  private boolean isCrowded() {
    return size >= slots.length / 4 * 3;
  }

  @GuardedBy("this")
  private int slotOf(long print) {
    int slot = (int) ((print >>> 1) % slots.length);
    while (slots[slot] != 0 && slots[slot] != print) {
      slot = (slot + 1) % slots.length;
    }
    return slot;
  }
}
