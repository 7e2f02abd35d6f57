package org.hashdrop.drop;

import java.util.List;
import org.hashdrop.activity.Activity;
import org.hashdrop.activity.Actor;
import org.hashdrop.activity.Occurrence;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Sha256;
import org.hashdrop.drop.find.SkippedFiles;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.drop.take.TakeRules;
import org.hashdrop.store.StoreThreads;
import org.hashdrop.trail.Action;
import org.springframework.stereotype.Component;

/**
 * Reports the files that a folder's patterns skip, in the log, the metrics and the activity trail.
 */
@Component
final class SkipReports {
  private final Activity activity;

  private final StoreThreads threads;

  SkipReports(Activity activity, StoreThreads threads) {
    this.activity = activity;
    this.threads = threads;
  }

  /** Reports each file under an id that is the same on every node and after a restart. */
  void report(Folder folder, TakeRules rules, List<SkippedFiles.Skipped> files) {
    threads.forEach(
        files,
        file -> {
          String name = FileNames.normalize(rules.prefix() + RawNames.readable(file.path()));
          activity.recordOnce(
              new Occurrence(Action.SKIPPED, Actor.SERVICE)
                  .id(
                      Sha256.ofText(folder.description() + " " + file.print())
                          .hex()
                          .substring(0, 32))
                  .source(folder.source())
                  .name(name)
                  .size(file.state().size())
                  .detail(file.reason()));
        });
  }
}
