package org.hashdrop.testing;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/** Builds a multipart body, part by part. */
public final class Form {
  public static final String BOUNDARY = "----boundary7MA4YWxkTrZu0gW";
  public static final String TYPE = "multipart/form-data; boundary=" + BOUNDARY;

  private final ByteArrayOutputStream body = new ByteArrayOutputStream();

  public Form field(String name, Object value) {
    return part(
        "Content-Disposition: form-data; name=\"" + name + "\"", Bytes.utf8(value.toString()));
  }

  public Form file(String name, String filename, byte[] content) {
    return part(
        "Content-Disposition: form-data; name=\"" + name + "\"; filename=\"" + filename + "\"",
        content);
  }

  public Form part(String headers, byte[] content) {
    return part(Bytes.utf8(headers), content);
  }

  public Form part(byte[] headers, byte[] content) {
    body.writeBytes(Bytes.utf8("--" + BOUNDARY + "\r\n"));
    body.writeBytes(headers);
    body.writeBytes(Bytes.utf8("\r\n\r\n"));
    body.writeBytes(content);
    body.writeBytes(Bytes.utf8("\r\n"));
    return this;
  }

  /** The parts so far, with no closing boundary. */
  public byte[] unclosed() {
    return body.toByteArray();
  }

  public byte[] bytes() {
    byte[] closing = Bytes.utf8("--" + BOUNDARY + "--\r\n");
    return ByteBuffer.allocate(body.size() + closing.length).put(unclosed()).put(closing).array();
  }
}
