package org.hashdrop.events;

import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.settings.ReceiverSettings;
import org.jspecify.annotations.Nullable;

/**
 * A receiver, and which events it gets.
 *
 * @param settings the service-wide event settings, with this receiver's URI and secret
 * @param variable the prefix of this receiver's environment variables
 * @param inboxes the inboxes whose events it gets; empty for all events
 */
record Subscription(
    String id, EventSettings settings, String variable, Set<String> inboxes, Set<String> types) {

  static Subscription byDefault(EventSettings settings) {
    return new Subscription(
        Outbox.DEFAULT, settings, "UPLOAD_EVENTS", Set.of(), Set.of(EventType.STORED.text()));
  }

  static Subscription of(ReceiverSettings own, EventSettings general, Inboxes inboxes) {
    SetupException.require(
        !own.uri().isBlank(),
        own.variable() + "_URI is missing; give a webhook's URL or a Camel endpoint.");
    return new Subscription(
        own.id(),
        new EventSettings(
            own.uri(), own.secret(), general.timeout(), general.concurrency(), general.takeover()),
        own.variable(),
        own.inboxes().stream().map(id -> inbox(id, own, inboxes)).collect(Collectors.toSet()),
        own.types().isEmpty()
            ? Set.of(EventType.STORED.text())
            : own.types().stream().flatMap(typed -> types(typed, own)).collect(Collectors.toSet()));
  }

  private static String inbox(String id, ReceiverSettings own, Inboxes inboxes) {
    try {
      return inboxes.require(id).id();
    } catch (SetupException unknown) {
      throw new SetupException(own.variable() + "_INBOXES: " + unknown.getMessage());
    }
  }

  private static Stream<String> types(String typed, ReceiverSettings own) {
    List<String> meant =
        Stream.of(EventType.values())
            .filter(type -> type.isMeantBy(typed))
            .map(EventType::text)
            .toList();
    SetupException.require(
        !meant.isEmpty(),
        "%s_TYPES has %s, which is not an event type; use %s."
            .formatted(
                own.variable(),
                Json.quote(typed),
                Stream.of(EventType.values())
                    .map(EventType::text)
                    .collect(Collectors.joining(", "))));
    return meant.stream();
  }

  boolean wants(String type, @Nullable String inbox) {
    return types.contains(type)
        && (inboxes.isEmpty() || (inbox != null && inboxes.contains(inbox)));
  }

  /** Runs {@code step}, and rewrites a configuration error to name this receiver's settings. */
  <T> T naming(Supplier<T> step) {
    try {
      return step.get();
    } catch (SetupException mistake) {
      throw new SetupException(
          String.valueOf(mistake.getMessage())
              .replaceAll("UPLOAD_EVENTS(?=_URI|_SECRET)", variable));
    }
  }
}
