package org.hashdrop.http.form;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Sizes;

/**
 * Splits a multipart body at its boundary lines, reading as one stream after another.
 *
 * <p>The libraries were tried: commons-fileupload2 spends 71% of an upload's time in its search,
 * and mime4j truncates content that nearly matches the boundary, depending on where reads split.
 */
final class DelimitedInput {
  private static final int BUFFER = 16 * Sizes.KIB;

  /** Spaces that may follow a boundary on its line. */
  private static final int MOST_PADDING = 64;

  private static final String PART_HEADER = "content-disposition:";

  private enum Line {
    CONTENT,
    NEXT_PART,
    CLOSING,
    UNDECIDED
  }

  private final InputStream source;
  private final byte[] delimiter;
  private final int[] shift = new int[256];
  private final byte[] buffer = new byte[BUFFER];

  /** Bytes from start to safe are known to be content; those up to end are not yet scanned. */
  private int start;

  private int safe;
  private int end;
  private boolean sourceEnded;
  private boolean inPreamble = true;
  private boolean closed;

  /** What is at {@code safe}, and where that line ends if it is a boundary. */
  private Line line = Line.UNDECIDED;

  private int afterLine;

  DelimitedInput(InputStream source, String boundary) {
    this.source = source;
    this.delimiter = ("\r\n--" + boundary).getBytes(ISO_8859_1);
    Arrays.fill(shift, delimiter.length);
    for (int i = 0; i < delimiter.length - 1; i++) {
      shift[delimiter[i] & 0xff] = delimiter.length - 1 - i;
    }
    // The first boundary needs no line break before it.
    buffer[end++] = '\r';
    buffer[end++] = '\n';
  }

  /** Reads from the current section; -1 at its boundary. */
  int read(byte[] into, int offset, int length) throws IOException {
    if (!hasContent()) {
      return -1;
    }
    int count = Math.min(length, safe - start);
    System.arraycopy(buffer, start, into, offset, count);
    start += count;
    return count;
  }

  int read() throws IOException {
    return hasContent() ? buffer[start++] & 0xff : -1;
  }

  /** Skips the rest of the current section. False if its boundary is the closing one. */
  boolean advance() throws IOException {
    if (closed) {
      return false;
    }
    if (inPreamble) {
      refusePartIn("before its first boundary");
      inPreamble = false;
    }
    while (hasContent()) {
      start = safe;
    }
    closed = line == Line.CLOSING;
    start = afterLine;
    safe = afterLine;
    line = Line.UNDECIDED;
    if (closed) {
      refusePartIn("after its closing boundary");
    }
    return !closed;
  }

  /**
   * Text outside the boundaries is ignored, but a form part there is refused, since its file would
   * be lost.
   */
  private void refusePartIn(String place) throws IOException {
    int matched = 0;
    for (int next = read(); next >= 0 || (closed && line != Line.UNDECIDED); next = read()) {
      matched = Character.toLowerCase(next) == PART_HEADER.charAt(matched) ? matched + 1 : 0;
      if (next < 0 || matched == PART_HEADER.length()) {
        throw Problem.BAD_FORM.because(
            "The form has a part "
                + place
                + ", so nothing was stored. Check the boundary in Content-Type, that no file contains it, and that lines end in CRLF.");
      }
    }
  }

  private boolean hasContent() throws IOException {
    while (start == safe && line == Line.UNDECIDED) {
      scan();
      if (start == safe && line == Line.UNDECIDED) {
        if (closed && sourceEnded) {
          break;
        }
        refill();
      }
    }
    return start < safe;
  }

  private void refill() throws IOException {
    if (sourceEnded) {
      throw Problem.BAD_FORM.because(
          "The form ends before its closing boundary, so nothing was stored. Check the boundary in Content-Type, and that lines end in CRLF.");
    }
    System.arraycopy(buffer, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    safe = 0;
    int count = source.read(buffer, end, buffer.length - end);
    sourceEnded = count < 0;
    end += Math.max(count, 0);
  }

  /** Horspool's search, which looks at about one byte in each boundary's length. */
  private void scan() {
    int last = delimiter.length - 1;
    int at = safe;
    for (; at + last < end; at += shift[buffer[at + last] & 0xff]) {
      if (buffer[at + last] == delimiter[last]
          && Arrays.equals(buffer, at, at + last, delimiter, 0, last)) {
        Line found = judge(at + delimiter.length);
        if (found != Line.CONTENT) {
          line = found;
          break;
        }
      }
    }
    safe = Math.min(at, end);
  }

  /** Classifies the line whose boundary text ends at {@code at}. */
  private Line judge(int at) {
    boolean closing = at + 1 < end && buffer[at] == '-' && buffer[at + 1] == '-';
    int limit = at + MOST_PADDING;
    at += closing ? 2 : 0;
    while (at < end && at < limit && (buffer[at] == ' ' || buffer[at] == '\t')) {
      at++;
    }
    if (at + 1 < end && buffer[at] == '\r' && buffer[at + 1] == '\n') {
      afterLine = at + 2;
      return closing ? Line.CLOSING : Line.NEXT_PART;
    }
    if (at + 1 < end) {
      return Line.CONTENT;
    }
    if (!sourceEnded) {
      return Line.UNDECIDED;
    }
    afterLine = end;
    // The body may stop right after the closing boundary, or after half a line break.
    return closing && (at == end || buffer[at] == '\r' || buffer[at] == '\n')
        ? Line.CLOSING
        : Line.CONTENT;
  }
}
