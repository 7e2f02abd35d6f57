package org.hashdrop.testing.s3;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** Bytes held as views of shared arrays, so that copying and joining take no memory. */
final class Blob {
  static final Blob EMPTY = new Blob(List.of());

  interface Sink<E extends Exception> {
    void accept(byte[] array, int offset, int length) throws E;
  }

  private static final class View {
    final byte[] array;
    final int offset;
    final int length;

    View(byte[] array, int offset, int length) {
      this.array = array;
      this.offset = offset;
      this.length = length;
    }
  }

  private final List<View> views;
  private final long size;

  private Blob(List<View> views) {
    this.views = List.copyOf(views);
    this.size = views.stream().mapToLong(view -> view.length).sum();
  }

  /** Takes the array over: the caller must not change it. */
  static Blob of(byte[] array) {
    return new Blob(List.of(new View(array, 0, array.length)));
  }

  static Blob join(List<Blob> blobs) {
    return new Blob(blobs.stream().flatMap(blob -> blob.views.stream()).toList());
  }

  long size() {
    return size;
  }

  Blob slice(long from, long to) {
    List<View> kept = new ArrayList<>();
    long position = 0;
    for (View view : views) {
      long start = Math.max(from - position, 0);
      long end = Math.min(to - position, view.length);
      if (start < end) {
        kept.add(new View(view.array, view.offset + (int) start, (int) (end - start)));
      }
      position += view.length;
    }
    return new Blob(kept);
  }

  Blob withFlippedBit() {
    if (size == 0) {
      return this;
    }
    long middle = size / 2;
    byte[] changed = slice(middle, middle + 1).toArray();
    changed[0] ^= 1;
    return join(List.of(slice(0, middle), of(changed), slice(middle + 1, size)));
  }

  <E extends Exception> void writeTo(Sink<E> sink) throws E {
    for (View view : views) {
      sink.accept(view.array, view.offset, view.length);
    }
  }

  boolean isEqualTo(byte[] bytes) {
    int at = 0;
    for (View view : views) {
      if (size != bytes.length
          || !Arrays.equals(
              view.array, view.offset, view.offset + view.length, bytes, at, at + view.length)) {
        return false;
      }
      at += view.length;
    }
    return at == bytes.length;
  }

  byte[] toArray() {
    byte[] all = new byte[Math.toIntExact(size)];
    writeTo(ByteBuffer.wrap(all)::put);
    return all;
  }

  byte[] digest(String algorithm) {
    try {
      MessageDigest digest = MessageDigest.getInstance(algorithm);
      writeTo(digest::update);
      return digest.digest();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  String hex(String algorithm) {
    return HexFormat.of().formatHex(digest(algorithm));
  }
}
