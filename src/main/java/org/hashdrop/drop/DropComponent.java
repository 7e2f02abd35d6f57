package org.hashdrop.drop;

import java.util.Map;
import org.apache.camel.Endpoint;
import org.apache.camel.support.DefaultComponent;
import org.hashdrop.content.SetupException;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.stereotype.Component;

/** Gives routes {@code drop:local}. The folder is in the settings, so no URI has to quote it. */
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
      default -> throw new SetupException("There is no endpoint " + uri + "; use drop:local.");
    };
  }
}
