package org.hashdrop.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.hashdrop.content.Json;
import tools.jackson.databind.JsonNode;

/** An HTTP response, read whole. */
public final class Answer {
  private final int status;
  private final Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final byte[] body;

  public Answer(int status, Map<String, List<String>> headers, byte[] body) {
    this.status = status;
    this.headers.putAll(headers);
    this.body = body;
  }

  public int status() {
    return status;
  }

  /** Null if absent. */
  public String header(String name) {
    return headers.containsKey(name) ? String.join(", ", headers.get(name)) : null;
  }

  public Set<String> headerNames() {
    return headers.keySet();
  }

  public byte[] body() {
    return body;
  }

  public String text() {
    return new String(body, UTF_8);
  }

  public JsonNode json() {
    return Json.read(body, JsonNode.class);
  }

  /** A field of the JSON body, as text. */
  public String get(String field) {
    return json().required(field).asString();
  }

  /** The rows of an NDJSON body. */
  public List<JsonNode> lines() {
    return text().lines().map(line -> Json.read(Bytes.utf8(line), JsonNode.class)).toList();
  }

  /** Asserts the status, showing the body if it is another. */
  public Answer is(int expected) {
    assertThat(status)
        .as(() -> new String(body, 0, Math.min(body.length, 500), UTF_8))
        .isEqualTo(expected);
    return this;
  }

  /** Asserts a problem document, and returns its detail. */
  public String problem(int expectedStatus, String code) {
    is(expectedStatus);
    assertThat(header("Content-Type")).startsWith("application/problem+json");
    assertThat(get("code")).as(text()).isEqualTo(code);
    return get("detail");
  }
}
