package org.hashdrop.drop;

import java.util.function.BooleanSupplier;
import org.hashdrop.drop.folder.Folder;

/** One folder, with everything that the taking of its files shares. */
record Site(
    Folder folder,
    DropSettings settings,
    Selection selection,
    Sightings sightings,
    KeptFiles kept,
    Moves moves,
    LateWrites lateWrites,
    Lanes lanes,
    StoreGate gate,
    Reports reports,
    BooleanSupplier running) {

  boolean keeps() {
    return settings.after() == DropSettings.After.KEEP;
  }

  boolean isRunning() {
    return running.getAsBoolean() && !Thread.currentThread().isInterrupted();
  }
}
