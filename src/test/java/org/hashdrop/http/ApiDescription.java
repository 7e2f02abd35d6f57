package org.hashdrop.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.testing.Answer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** An OpenAPI document, as a judge of real exchanges. */
final class ApiDescription {
  /** Headers of HTTP itself, and those that nearly every answer has. */
  private static final Set<String> ORDINARY =
      Set.of(
          "date",
          "connection",
          "keep-alive",
          "transfer-encoding",
          "content-length",
          "content-type",
          "cache-control",
          "x-content-type-options");

  private static final SchemaRegistry SCHEMAS =
      SchemaRegistry.withDefaultDialect(
          SpecificationVersion.DRAFT_2020_12,
          registry ->
              registry.schemaRegistryConfig(
                  SchemaRegistryConfig.builder().formatAssertionsEnabled(true).build()));

  record Operation(String method, String path, JsonNode node) {
    String id() {
      return node.required("operationId").asString();
    }
  }

  private final JsonNode document;

  ApiDescription(JsonNode document) {
    this.document = document;
  }

  List<Operation> operations() {
    return document.required("paths").properties().stream()
        .flatMap(
            path ->
                path.getValue().properties().stream()
                    .map(
                        method ->
                            new Operation(
                                method.getKey().toUpperCase(Locale.ROOT),
                                path.getKey(),
                                method.getValue())))
        .toList();
  }

  Operation find(String method, String target) {
    String path = target.split("\\?", 2)[0];
    return operations().stream()
        .filter(each -> each.method().equals(method))
        .filter(each -> path.matches(each.path().replaceAll("\\{\\w+}", ".+")))
        .findFirst()
        .orElseThrow(() -> new AssertionError(method + " " + path + " is not described"));
  }

  JsonNode resolve(JsonNode node) {
    return node.has("$ref") ? document.requiredAt(node.get("$ref").asString().substring(1)) : node;
  }

  List<String> parameterNames(Operation operation) {
    return operation
        .node()
        .path("parameters")
        .valueStream()
        .map(parameter -> resolve(parameter).required("name").asString())
        .toList();
  }

  /** Fails unless the answer's status, headers, type and body are all as described. */
  void check(Operation operation, Answer answer) {
    JsonNode responses = operation.node().required("responses");
    String status = String.valueOf(answer.status());
    String what = operation.id() + " " + status;
    boolean listed = responses.has(status);
    assertThat(listed || answer.status() >= 400).as(what + " is described").isTrue();
    JsonNode response = resolve(responses.required(listed ? status : "default"));
    checkHeaders(what, response.path("headers"), answer);
    if (!response.has("content")) {
      assertThat(answer.body()).as(what).isEmpty();
      return;
    }
    String type = ContentTypes.essence(String.valueOf(answer.header("Content-Type")));
    JsonNode content = response.get("content");
    JsonNode media = content.has(type) ? content.get(type) : content.get("*/*");
    assertThat((Object) media).as(what + " is described as " + type).isNotNull();
    if (media.has("schema") && !operation.method().equals("HEAD")) {
      List<JsonNode> values =
          type.equals("application/x-ndjson") ? answer.lines() : List.of(answer.json());
      assertThat(values).as(what).isNotEmpty();
      values.forEach(value -> validate(what, media.get("schema"), value));
    }
  }

  private void checkHeaders(String what, JsonNode described, Answer answer) {
    described.forEachEntry(
        (name, reference) -> {
          JsonNode header = resolve(reference);
          String value = answer.header(name);
          if (value != null) {
            validate(what + " " + name, header.required("schema"), typed(header, value));
          } else {
            assertThat(header.path("required").asBoolean(false))
                .as(what + " lacks the required " + name)
                .isFalse();
          }
        });
    // An error keeps whichever headers were set before it, and a 304 repeats its 200's.
    if (answer.status() < 300) {
      Set<String> known = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
      Stream.of(ORDINARY, described.propertyNames()).forEach(known::addAll);
      assertThat(answer.headerNames().stream().filter(name -> !known.contains(name)))
          .as(what + " has headers that are not described")
          .isEmpty();
    }
  }

  private static JsonNode typed(JsonNode header, String value) {
    return header.at("/schema/type").asString().equals("integer")
        ? JsonNodeFactory.instance.numberNode(Long.parseLong(value))
        : JsonNodeFactory.instance.stringNode(value);
  }

  private void validate(String what, JsonNode schema, JsonNode value) {
    ObjectNode whole = (ObjectNode) schema.deepCopy();
    whole.putObject("components").set("schemas", document.at("/components/schemas"));
    // Clients must allow for new fields, but the service may send none that is not described.
    whole.put("unevaluatedProperties", false);
    assertThat(SCHEMAS.getSchema(whole).validate(value)).as(what + ": " + value).isEmpty();
  }
}
