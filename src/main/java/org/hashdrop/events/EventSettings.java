package org.hashdrop.events;

import java.time.Duration;
import java.util.List;
import org.hashdrop.content.SetupException;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.ConstructorBinding;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Where and how the event for each stored file is sent.
 *
 * @param uri Where to send events: the http or https URL of a webhook, or a Camel endpoint URI.
 *     This receiver has the id "default".
 * @param secret Secret for signing each request to the webhook in UPLOAD_EVENTS_URI, as the
 *     Standard Webhooks specification describes.
 * @param timeout How long a webhook or a Kafka broker may take to accept an event.
 * @param concurrency Maximum number of events that one node sends concurrently to each receiver.
 * @param takeover How long only the node that created an event tries to deliver it. After that
 *     time, any node may deliver it.
 * @param fields Names of the form fields and tus metadata to include in events, or * for all of
 *     them.
 */
@ConfigurationProperties("upload.events")
public record EventSettings(
    @DefaultValue("") String uri,
    @DefaultValue("") String secret,
    @DefaultValue("15s") Duration timeout,
    @DefaultValue("16") int concurrency,
    @DefaultValue("30s") Duration takeover,
    @DefaultValue List<String> fields) {
  public EventSettings(
      String uri, String secret, Duration timeout, int concurrency, Duration takeover) {
    this(uri, secret, timeout, concurrency, takeover, List.of());
  }

  @ConstructorBinding
  public EventSettings {
    uri = uri.strip();
    SetupException.require(
        timeout.toMillis() >= 100 && timeout.toHours() < 24,
        "UPLOAD_EVENTS_TIMEOUT must be 100ms or more and under a day, with its unit, such as 15s.");
    SetupException.require(
        concurrency >= 1 && concurrency <= 256, "UPLOAD_EVENTS_CONCURRENCY must be 1 to 256.");
    SetupException.require(
        takeover.toSeconds() >= 1,
        "UPLOAD_EVENTS_TAKEOVER must be 1s or more, with its unit, such as 30s.");
  }

  public boolean carriesField(String name) {
    return isEnabled() && namesField(name);
  }

  boolean namesField(String name) {
    return fields.contains("*") || fields.contains(name);
  }

  boolean isEnabled() {
    return !uri.isEmpty();
  }

  /** Leaves out the URI and the secret. */
  @Override
  public String toString() {
    return "EventSettings";
  }
}
