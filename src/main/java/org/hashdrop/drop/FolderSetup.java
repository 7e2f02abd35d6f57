package org.hashdrop.drop;

import java.nio.file.Path;
import org.apache.camel.CamelContext;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.LocalFolder;
import org.hashdrop.drop.folder.ReservedPaths;
import org.hashdrop.drop.remote.RemoteFolder;
import org.hashdrop.drop.remote.RemoteSettings;
import org.hashdrop.drop.remote.RemoteUrl;
import org.hashdrop.settings.Inbox;
import org.jspecify.annotations.Nullable;

/**
 * A drop folder, and the settings that apply to it.
 *
 * @param location a real path, or a {@link RemoteUrl}
 */
record FolderSetup(
    Object location, @Nullable Inbox inbox, DropSettings drop, RemoteSettings remote) {
  Folder open(CamelContext camel) {
    return location instanceof RemoteUrl url
        ? new RemoteFolder(url, remote, camel)
        : new LocalFolder((Path) location, ReservedPaths.LOCK);
  }

  String respell(String text) {
    return inbox == null ? text : inbox.respell(text);
  }

  /** True if {@code other} is this folder or lies inside it. */
  boolean holds(FolderSetup other) {
    if (location instanceof RemoteUrl mine && other.location instanceof RemoteUrl theirs) {
      return mine.holds(theirs);
    }
    return location instanceof Path mine
        && other.location instanceof Path theirs
        && theirs.startsWith(mine);
  }

  @Override
  public String toString() {
    return (inbox == null
        ? "the drop folder " + location
        : "the folder " + location + " of " + inbox);
  }
}
