package org.hashdrop.settings;

import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.hashdrop.content.Sha256;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.stereotype.Component;

/** The inboxes that the settings describe. */
@Internal
@Component
public final class Inboxes {
  private static final Set<String> LOGIN =
      Set.of("drop.remote.password", "drop.remote.key-file", "drop.remote.key-passphrase");

  private final ConfigurableEnvironment environment;
  private final Map<String, Inbox> byId = new TreeMap<>();

  Inboxes(ConfigurableEnvironment environment) {
    this.environment = environment;
    SettingFamily.INBOXES.ids(environment).forEach(id -> byId.put(id, read(id)));
    for (Inbox one : all()) {
      for (Inbox other : all()) {
        SetupException.require(
            !other.id().matches("(?i)" + one.id() + "[-_](drop|auth|check)([-_]remote)?"),
            "A variable for %s is read as one for %s; check its name against docs/reference/access.md, or rename that inbox."
                .formatted(one, other));
        SetupException.require(
            one.equals(other) || !one.owns(other.prefix()),
            "The prefix %s of %s begins with %s, the prefix of %s; change one of them, since inboxes must not overlap."
                .formatted(Json.quote(other.prefix()), other, Json.quote(one.prefix()), one));
      }
    }
  }

  private Inbox read(String id) {
    Map<String, Object> values = own(id);
    values.put("id", id);
    values.putIfAbsent("prefix", id + "/");
    return SettingFamily.INBOXES.bind(id, "", values, Inbox.class);
  }

  public Collection<Inbox> all() {
    return Collections.unmodifiableCollection(byId.values());
  }

  public Optional<Inbox> find(@Nullable String id) {
    return Optional.ofNullable(id).map(byId::get);
  }

  /** Eight hex digits that identify an inbox in an object key, however its id is spelled. */
  public static String tag(Inbox inbox) {
    return Sha256.ofText(SettingCatalog.letters(inbox.id())).hex().substring(0, 8);
  }

  /** Finds the inbox for an id that a user typed, or fails with a list of the known ids. */
  public Inbox require(String id) {
    String known = byId.isEmpty() ? "none is set" : "there are " + String.join(", ", byId.keySet());
    return all().stream()
        .filter(inbox -> SettingCatalog.letters(inbox.id()).equals(SettingCatalog.letters(id)))
        .findAny()
        .orElseThrow(
            () -> new SetupException("There is no inbox " + Json.quote(id) + "; " + known + "."));
  }

  /** The inbox whose prefix matches a name, or the start of a name. */
  public Optional<Inbox> owning(String name) {
    return all().stream().filter(inbox -> inbox.owns(name)).findAny();
  }

  /** Reads a group of settings, such as "drop". The inbox's values override service-wide ones. */
  public <T> T settings(Inbox inbox, String group, Class<T> type) {
    Map<String, Object> own = own(inbox.id());
    Map<String, Object> values = SettingsLayer.under(environment, "upload.");
    // If the inbox has any login setting, it inherits none. Otherwise a partner's server could be
    // sent the service-wide password along with the inbox's key.
    if (!Collections.disjoint(own.keySet(), LOGIN)) {
      values.keySet().removeAll(LOGIN);
    }
    values.putAll(own);
    try {
      return SettingFamily.INBOXES.bind(inbox.id(), "." + group, values, type);
    } catch (BindException e) {
      throw NestedExceptionUtils.getRootCause(e) instanceof SetupException mistake
          ? new SetupException(inbox.respell(String.valueOf(mistake.getMessage())))
          : e;
    }
  }

  private Map<String, Object> own(String id) {
    return SettingFamily.INBOXES.valuesOf(id, environment);
  }
}
