package org.hashdrop.drop;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hashdrop.content.SetupException;
import org.hashdrop.drop.find.FileFilter;
import org.hashdrop.drop.find.MarkerPattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.ConstructorBinding;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The drop folder, and the rules for every watched folder.
 *
 * @param dir Path of the local drop folder. If unset, it is "drop" in the data directory.
 * @param remotes URLs of remote drop folders to watch as well: sftp://, ftp://, ftps:// or smb://.
 * @param quiet Quiet time: how long Hashdrop must see a file unchanged before it picks the file up.
 *     With 0s, files are picked up immediately.
 * @param after What to do with the original file after it is stored: move (to .done/), delete or
 *     keep.
 * @param include Patterns of the files to pick up, such as *.pdf. If unset, all files that are not
 *     excluded are picked up.
 * @param exclude Patterns of the files and folders to ignore. Setting it replaces the default list.
 * @param alsoExclude Patterns of files and folders to ignore in addition to those in
 *     UPLOAD_DROP_EXCLUDE. Use it to keep the default list.
 * @param takeOpenFiles Whether to store a file that is unchanged for the quiet time, even though
 *     another program is known to have it open for writing.
 * @param doneSuffix Suffix of the done file that each file must wait for. For example, with .ready,
 *     a.pdf is picked up only when a.pdf.ready exists.
 * @param markers Patterns of done files, in addition to UPLOAD_DROP_DONE_SUFFIX: {file}.ok,
 *     {stem}.done, or a fixed name such as _SUCCESS, which applies to its whole folder. A file is
 *     picked up when any one of its done files exists.
 * @param parallel Maximum number of files that are picked up concurrently from a local drop folder.
 * @param poll Polling interval: the minimum time between two listings of an idle local drop folder.
 * @param prune How long a subfolder of a drop folder may stay empty before it is removed. If unset,
 *     empty subfolders are kept.
 * @param patience How long the take command waits for an unavailable store or server, or for free
 *     space in a quota.
 * @param keepDone How long files are kept in a drop folder's .done/ and .failed/, such as 30d. If
 *     unset, they are kept forever.
 */
@ConfigurationProperties("upload.drop")
public record DropSettings(
    @DefaultValue("") String dir,
    @DefaultValue List<String> remotes,
    @DefaultValue("5s") Duration quiet,
    @DefaultValue("move") After after,
    @DefaultValue List<String> include,
    @DefaultValue({
          ".*",
          "*.tmp",
          "*.part",
          "*.partial",
          "*.filepart",
          "*.crdownload",
          "~$*",
          "Thumbs.db",
          "desktop.ini",
          "lost+found",
          "*.temp",
          "*.download",
          "*.opdownload",
          "*.crswap",
          "*.aria2",
          "*.!qB",
          "*.!ut",
          "*.!sync",
          "ehthumbs.db",
          "$RECYCLE.BIN",
          "RECYCLER",
          "System Volume Information",
          "DfsrPrivate",
          "Network Trash Folder",
          "Temporary Items",
          "@eaDir",
          "@tmp",
          "@sharebin",
          "#recycle",
          "#snapshot",
          "@Recycle",
          "@Recently-Snapshot",
          "~snapshot",
          "~snapsht",
          "@GMT-*",
          "*.writing",
          "*._COPYING_",
          "*?Zone.Identifier",
          "*:AFP_*",
          "*:com.dropbox.*"
        })
        List<String> exclude,
    @DefaultValue("") String doneSuffix,
    @DefaultValue("128") int parallel,
    @DefaultValue("250ms") Duration poll,
    @Nullable Duration prune,
    @DefaultValue("20s") Duration patience,
    @DefaultValue List<String> alsoExclude,
    @DefaultValue("false") boolean takeOpenFiles,
    @DefaultValue List<String> markers,
    @Nullable Duration keepDone) {

  /** What happens to the original file after it is stored. */
  public enum After {
    MOVE,
    DELETE,
    KEEP
  }

  public DropSettings(
      String dir,
      List<String> remotes,
      Duration quiet,
      After after,
      List<String> include,
      List<String> exclude,
      String doneSuffix,
      int parallel,
      Duration poll,
      @Nullable Duration prune,
      Duration patience) {
    this(
        dir,
        remotes,
        quiet,
        after,
        include,
        exclude,
        doneSuffix,
        parallel,
        poll,
        prune,
        patience,
        List.of(),
        false,
        List.of());
  }

  public DropSettings(
      String dir,
      List<String> remotes,
      Duration quiet,
      After after,
      List<String> include,
      List<String> exclude,
      String doneSuffix,
      int parallel,
      Duration poll,
      @Nullable Duration prune,
      Duration patience,
      List<String> alsoExclude,
      boolean takeOpenFiles,
      List<String> markers) {
    this(
        dir,
        remotes,
        quiet,
        after,
        include,
        exclude,
        doneSuffix,
        parallel,
        poll,
        prune,
        patience,
        alsoExclude,
        takeOpenFiles,
        markers,
        null);
  }

  @ConstructorBinding
  public DropSettings {
    SetupException.require(
        keepDone == null || (keepDone.toSeconds() >= 1 && keepDone.toDays() <= 36_500),
        "UPLOAD_DROP_KEEP_DONE must be from 1s to 36500d, with its unit, such as 30d; unset it to keep the files.");
    SetupException.require(!quiet.isNegative(), "UPLOAD_DROP_QUIET cannot be negative.");
    SetupException.require(!poll.isNegative(), "UPLOAD_DROP_POLL cannot be negative.");
    SetupException.require(!patience.isNegative(), "UPLOAD_DROP_PATIENCE cannot be negative.");
    SetupException.require(
        prune == null || !prune.isNegative(), "UPLOAD_DROP_PRUNE cannot be negative.");
    SetupException.require(
        parallel >= 1 && parallel <= 1024, "UPLOAD_DROP_PARALLEL must be from 1 to 1024.");
    SetupException.require(
        !doneSuffix.matches("(?s).*[/*].*"),
        "UPLOAD_DROP_DONE_SUFFIX must be the end of a file name, such as .ready.");
    markers.forEach(MarkerPattern::parse);
  }

  List<MarkerPattern> markerPatterns() {
    return Stream.concat(
            Stream.of(doneSuffix).filter(suffix -> !suffix.isEmpty()).map(MarkerPattern::ofSuffix),
            markers.stream().map(MarkerPattern::parse))
        .toList();
  }

  FileFilter filter(Set<String> offLimits) {
    DropSettings defaults = new Binder().bindOrCreate("upload.drop", DropSettings.class);
    return new FileFilter(
        include,
        Stream.concat(exclude.stream(), alsoExclude.stream()).toList(),
        defaults.exclude(),
        offLimits);
  }

  /** Leaves out the URLs, which may hold passwords. */
  @Override
  public String toString() {
    return "DropSettings[" + dir + "]";
  }
}
