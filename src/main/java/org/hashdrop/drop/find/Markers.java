package org.hashdrop.drop.find;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;
import org.jspecify.annotations.Nullable;

/**
 * Finds the markers of files, in any case, and removes a shared one when its last file has gone.
 * Used by the scanning thread alone, but for {@link #used}.
 */
@Internal
public final class Markers {
  /** At about 200 bytes each. Past this, markers are found only as their pattern spells them. */
  private static final long MOST = Runtime.getRuntime().maxMemory() / 32 / 200;

  private final Folder folder;
  private final List<MarkerPattern> patterns;

  /** The markers that listings have shown, by their directory and their name in lower case. */
  private final Map<String, Set<String>> listed = new HashMap<>();

  private final Map<String, FileState> used = new ConcurrentHashMap<>();
  private final Set<String> stillNeeded = new HashSet<>();

  public Markers(Folder folder, List<MarkerPattern> patterns) {
    this.folder = folder;
    this.patterns = patterns;
  }

  boolean areNeeded() {
    return !patterns.isEmpty();
  }

  boolean isMarker(String path) {
    return patterns.stream().anyMatch(pattern -> pattern.names(path));
  }

  void listingBegins() {
    listed.clear();
    stillNeeded.clear();
  }

  /** Reads a directory for its markers, which may come after their files. */
  void note(String directory) throws IOException {
    if (areNeeded()) {
      folder.list(
          directory,
          (name, state) -> {
            String path = Folder.join(directory, name);
            if (isMarker(path) && isWhole(path, state) && listed.size() < MOST) {
              listed.computeIfAbsent(key(path), unused -> new TreeSet<>()).add(path);
            }
          });
    }
  }

  /**
   * The markers that release a file. Without {@code justListed}, the folder is asked about each.
   */
  List<Marker> of(String path, boolean justListed) throws IOException {
    List<Marker> found = new ArrayList<>();
    for (Marker wanted : wantedBy(path)) {
      String known = spelling(wanted, path);
      String spelt = requireNonNullElse(known, wanted.path());
      if ((justListed && listed.size() < MOST) ? known != null : exists(spelt)) {
        found.add(new Marker(spelt, wanted.shared()));
        if (wanted.shared() && used.containsKey(spelt)) {
          stillNeeded.add(spelt);
        }
      }
    }
    return found;
  }

  /**
   * The listed marker that is {@code wanted}. One in another case may be that of a twin of the
   * file.
   */
  private @Nullable String spelling(Marker wanted, String path) throws IOException {
    Set<String> spellings = listed.getOrDefault(key(wanted.path()), Set.of());
    if (spellings.contains(wanted.path())) {
      return wanted.path();
    }
    String name = Folder.lastSegment(path);
    int at = Folder.lastSegment(wanted.path()).indexOf(name);
    for (String spelt : spellings) {
      if (wanted.shared() || spelt.length() != wanted.path().length()) {
        return spelt;
      }
      String twin =
          Folder.join(
              Folder.parent(path), Folder.lastSegment(spelt).substring(at, at + name.length()));
      Optional<FileState> ofTwin = twin.equals(path) ? Optional.empty() : folder.stat(twin);
      if (ofTwin.isEmpty() || ofTwin.equals(folder.stat(path))) {
        return spelt;
      }
    }
    return null;
  }

  List<Marker> wantedBy(String path) {
    return patterns.stream().flatMap(pattern -> pattern.of(path).stream()).toList();
  }

  private boolean exists(String path) throws FolderAwayException {
    try {
      return folder.stat(path).filter(state -> isWhole(path, state)).isPresent();
    } catch (FolderAwayException e) {
      throw e;
    } catch (IOException tooLongAName) {
      return false;
    }
  }

  /** A shell makes the file for a checksum before that has been computed. */
  private static boolean isWhole(String path, FileState state) {
    return state.kind() == FileState.Kind.FILE
        && (state.size() > 0 || new Marker(path, false).algorithm().isEmpty());
  }

  /** Keeps the markers above a path that could not be read, under which files may wait. */
  void keepAbove(String path) {
    wantedBy(Folder.join(path, "any"))
        .forEach(wanted -> stillNeeded.addAll(listed.getOrDefault(key(wanted.path()), Set.of())));
  }

  /** Notes that a shared marker, in this state, has released a file that is now gone. */
  public void used(Marker marker, FileState state) {
    used.put(marker.path(), state);
  }

  /** Those that {@link #removeSpent} may judge after a listing that begins now. */
  Map<String, FileState> usedSoFar() {
    return Map.copyOf(used);
  }

  /** Left in place, they would release the next batch before it is whole. */
  void removeSpent(Map<String, FileState> usedBeforeListing) throws IOException {
    for (Map.Entry<String, FileState> marker : usedBeforeListing.entrySet()) {
      // One that was written anew belongs to the next batch.
      if (!stillNeeded.contains(marker.getKey())
          && used.remove(marker.getKey(), marker.getValue())
          && folder.stat(marker.getKey()).filter(marker.getValue()::equals).isPresent()) {
        folder.delete(marker.getKey());
      }
    }
  }

  private static String key(String path) {
    return Folder.join(Folder.parent(path), MarkerPattern.fold(Folder.lastSegment(path)));
  }
}
