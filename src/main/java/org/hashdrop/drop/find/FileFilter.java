package org.hashdrop.drop.find;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.drop.folder.ReservedPaths;

/** Decides which files are picked up, and which subfolders are searched. */
@Internal
public final class FileFilter {
  /** A folder's icon on macOS. No pattern can spell its carriage return. */
  private static final String MAC_ICON = "Icon\r";

  private final Predicate<String> included;
  private final Predicate<String> excluded;
  private final Predicate<String> unfinished;
  private final Set<String> offLimits;

  /**
   * Creates a filter from glob patterns.
   *
   * @param unfinished the patterns of temporary and system files, which nobody means to send
   * @param offLimits paths that are never picked up, whatever the patterns say
   */
  public FileFilter(
      List<String> include, List<String> exclude, List<String> unfinished, Set<String> offLimits) {
    this.unfinished = Globs.anyOf(unfinished);
    this.included =
        include.stream().allMatch(String::isBlank) ? path -> true : Globs.anyOf(include);
    this.excluded = Globs.anyOf(exclude);
    this.offLimits = offLimits;
  }

  /** Returns examples of names that the default patterns exclude and this filter does not. */
  public List<String> unguarded() {
    return Stream.of(".ssh", "a.part", "@eaDir", "$RECYCLE.BIN").filter(excluded.negate()).toList();
  }

  boolean entersDirectory(String path) {
    return !ReservedPaths.isOurs(path) && !offLimits.contains(path) && !excluded.test(text(path));
  }

  boolean takesFile(String path) {
    return entersDirectory(path)
        && !Folder.lastSegment(path).equals(MAC_ICON)
        && included.test(text(path));
  }

  /**
   * Returns why a file is skipped, or empty if it is not worth reporting, such as a temporary file.
   */
  Optional<String> reasonToSkip(String path) {
    if (ReservedPaths.isOurs(path)
        || offLimits.contains(path)
        || Folder.lastSegment(path).equals(MAC_ICON)
        || unfinished.test(text(path))) {
      return Optional.empty();
    }
    return Optional.of(
        excluded.test(text(path))
            ? "The folder's exclude patterns match it."
            : "The folder's include patterns do not match it.");
  }

  static String text(String path) {
    return FileNames.normalize(RawNames.readable(path));
  }
}
