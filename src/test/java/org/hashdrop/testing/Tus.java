package org.hashdrop.testing;

import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.stream.Stream;

/** The requests of tus, to one node. An upload is known by its path, which holds on every node. */
public record Tus(Http http, String token) {
  public static final String BYTES = "application/offset+octet-stream";

  public Tus(Http http) {
    this(http, "");
  }

  public Answer send(String method, String path, byte[] body, String... headers) {
    return (token.isEmpty() ? http : http.as(token))
        .send(method, path, body, with(headers, "Tus-Resumable", "1.0.0"));
  }

  public Answer post(String... headers) {
    return send("POST", "/tus", new byte[0], headers);
  }

  public String create(long length, String... headers) {
    return post(with(headers, "Upload-Length", Long.toString(length))).is(201).header("Location");
  }

  public Answer head(String upload) {
    return send("HEAD", upload, new byte[0]);
  }

  public Answer get(String upload) {
    return send("GET", upload, new byte[0]);
  }

  public Answer delete(String upload) {
    return send("DELETE", upload, new byte[0]);
  }

  public int offset(String upload) {
    return Integer.parseInt(head(upload).is(200).header("Upload-Offset"));
  }

  /** Sends the bytes of {@code file} from {@code from} up to {@code to}. */
  public Answer patch(String upload, byte[] file, int from, int to, String... headers) {
    return send(
        "PATCH",
        upload,
        Arrays.copyOfRange(file, from, to),
        with(headers, "Content-Type", BYTES, "Upload-Offset", Integer.toString(from)));
  }

  /** Sends whatever HEAD says is missing, as a client does after a failure. */
  public Answer resume(String upload, byte[] file) {
    return patch(upload, file, offset(upload), file.length).is(204);
  }

  /** Begins a PATCH of the rest of {@code file}, and stalls when it has sent up to {@code to}. */
  public Wire stall(String upload, byte[] file, int from, int to, String... headerLines)
      throws IOException {
    return open(upload, from, with(headerLines, "Content-Length: " + (file.length - from)))
        .write(file, from, to);
  }

  /** Sends the headers of a PATCH. */
  public Wire open(String upload, int offset, String... headerLines) throws IOException {
    String[] lines =
        with(
            headerLines,
            "Tus-Resumable: 1.0.0",
            "Content-Type: " + BYTES,
            "Upload-Offset: " + offset);
    return new Wire(http.port())
        .request(
            "PATCH",
            upload,
            token.isEmpty() ? lines : with(lines, "Authorization: Bearer " + token));
  }

  /** An Upload-Metadata pair. */
  public static String pair(String key, String value) {
    return key + " " + Base64.getEncoder().encodeToString(Bytes.utf8(value));
  }

  private static String[] with(String[] given, String... first) {
    return Stream.concat(Stream.of(first), Stream.of(given)).toArray(String[]::new);
  }
}
