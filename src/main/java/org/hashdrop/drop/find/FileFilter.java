package org.hashdrop.drop.find;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.RawNames;
import org.hashdrop.drop.folder.ReservedPaths;

/** Which files and folders are looked at. */
@Internal
public final class FileFilter {
  /** A folder's icon on macOS. No pattern can spell its carriage return. */
  private static final String MAC_ICON = "Icon\r";

  private final Predicate<String> included;
  private final Predicate<String> excluded;
  private final Set<String> offLimits;

  /** {@code offLimits} holds paths that no pattern can bring in. */
  public FileFilter(List<String> include, List<String> exclude, Set<String> offLimits) {
    this.included =
        include.stream().allMatch(String::isBlank) ? path -> true : Globs.anyOf(include);
    this.excluded = Globs.anyOf(exclude);
    this.offLimits = offLimits;
  }

  /** Those of some well-known names, which the default patterns leave alone, that these do not. */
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

  static String text(String path) {
    return FileNames.normalize(RawNames.readable(path));
  }
}
