package org.hashdrop.download;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.InputStream;
import java.util.Map;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.apache.camel.Processor;
import org.apache.camel.support.SynchronizationAdapter;
import org.apache.camel.util.IOHelper;
import org.hashdrop.activity.Activity;
import org.hashdrop.activity.Actor;
import org.hashdrop.activity.Occurrence;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.Receipt;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.Contents.Content;
import org.hashdrop.trail.Action;
import org.springframework.stereotype.Component;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/**
 * The step behind {@code direct:read}: turns a receipt, event, key, URL or name into a verified
 * stream.
 */
@Component("openContent")
final class OpenContent implements Processor {
  private static final String BY_NAME = "/files/";
  private static final String KEY = "CamelHashdropKey";

  private final ContentReader reader;
  private final Activity activity;

  OpenContent(ContentReader reader, Activity activity) {
    this.reader = reader;
    this.activity = activity;
  }

  @Override
  public void process(Exchange exchange) {
    Message message = exchange.getMessage();
    String text =
        message.getBody() instanceof Receipt receipt
            ? receipt.toString()
            : message.getBody() instanceof Map<?, ?> fields
                ? Json.write(fields)
                : requireNonNullElse(message.getBody(String.class), "");
    Occurrence read = new Occurrence(Action.DOWNLOADED, Actor.of(exchange)).source("route");
    Content content =
        text.stripLeading().startsWith("{") ? ofReceiptOrEvent(text, read) : find(text, read);
    activity.record(read.key(content.key().toString()).size(content.size()));
    InputStream bytes =
        RereadableContent.bodyIn(
            exchange.getContext(), () -> reader.open(content, 0, content.size()), content.size());
    closeWith(exchange, bytes);
    message.setBody(bytes);
    message.setHeader(Exchange.CONTENT_TYPE, content.contentType());
    message.setHeader(Exchange.FILE_LENGTH, content.size());
    message.setHeader(KEY, content.key().toString());
  }

  static void closeWith(Exchange exchange, InputStream bytes) {
    exchange
        .getExchangeExtension()
        .addOnCompletion(
            new SynchronizationAdapter() {
              @Override
              public void onDone(Exchange done) {
                // A stream that is the reply belongs to the caller, who has yet to read it.
                boolean isReply =
                    done.getPattern().isOutCapable()
                        && !done.isFailed()
                        && bytes.equals(done.getMessage().getBody());
                if (!isReply) {
                  IOHelper.close(bytes);
                }
              }
            });
  }

  private Content ofReceiptOrEvent(String text, Occurrence read) {
    JsonNode json;
    try {
      json = Json.read(text.getBytes(UTF_8), JsonNode.class);
    } catch (JacksonException e) {
      throw Problem.BAD_PARAMETER.because(
          "The body is not a receipt, event, content key or URL.", e);
    }
    JsonNode receipt = json.has("data") ? json.get("data") : json;
    Content content = reader.byKey(receipt.path("key").asString(""));
    if (receipt.path("name").isString()) {
      read.name(receipt.get("name").asString());
    }
    String type = receipt.path("contentType").asString(content.contentType());
    return content.withType(ContentTypes.choose(type, content.key().extension()));
  }

  private Content find(String address, Occurrence read) {
    if (!address.startsWith(BY_NAME)) {
      return reader.byKey(address.replaceFirst("^/uploads/", ""));
    }
    FileName name = new FileName(address.substring(BY_NAME.length()));
    read.name(name.text());
    return reader.byName(name);
  }
}
