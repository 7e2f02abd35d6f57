package org.hashdrop.drop;

import java.util.Map;
import org.apache.camel.Endpoint;
import org.apache.camel.support.DefaultComponent;
import org.hashdrop.content.SetupException;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.stereotype.Component;

/**
 * The Camel component behind {@code drop:local}, {@code drop:remote} and {@code drop:inboxes}.
 * Paths and passwords stay in the settings, so no URI has to quote them.
 */
@Component("drop")
final class DropComponent extends DefaultComponent {
  private final ObjectProvider<DropFolders> folders;

  DropComponent(ObjectProvider<DropFolders> folders) {
    this.folders = folders;
  }

  @Override
  protected Endpoint createEndpoint(String uri, String remaining, Map<String, Object> parameters) {
    return switch (remaining) {
      case "local" -> new LocalDropEndpoint(uri, this, folders.getObject());
      case "remote" ->
          new PolledFoldersEndpoint(
              uri, this, folders.getObject(), folders.getObject().setups().remotes());
      case "inboxes" ->
          new PolledFoldersEndpoint(
              uri, this, folders.getObject(), folders.getObject().setups().ofInboxes());
      default ->
          throw new SetupException(
              "There is no endpoint " + uri + "; use drop:local, drop:remote or drop:inboxes.");
    };
  }
}
