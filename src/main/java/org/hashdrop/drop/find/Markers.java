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
 * Finds the done files (markers) of files, ignoring case, and removes a shared done file when its
 * last file has gone. Only the scanning thread uses it, except for {@link #used}.
 */
@Internal
public final class Markers {
  /**
   * The most done files to remember, at about 200 bytes each. Beyond this limit, a done file is
   * found only if its letter case matches the pattern.
   */
  private static final long MOST = Runtime.getRuntime().maxMemory() / 32 / 200;

  private final Folder folder;
  private final List<MarkerPattern> patterns;

  /** The done files that listings have found, by directory and lower-case name. */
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

  /**
   * Collects a directory's done files in advance, since a listing may show them after their files.
   */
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
   * Returns the done files that release a file. Unless its directory was {@code justListed}, each
   * candidate is looked up in the folder.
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
   * Returns the listed done file that matches {@code wanted}, ignoring case, or null. A done file
   * is not used if it belongs to another file whose name differs only in case.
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

  /** An empty checksum file is incomplete: a shell creates it before the checksum is computed. */
  private static boolean isWhole(String path, FileState state) {
    return state.kind() == FileState.Kind.FILE
        && (state.size() > 0 || new Marker(path, false).algorithm().isEmpty());
  }

  /** Keeps the done files above an unreadable path, since files may be waiting under it. */
  void keepAbove(String path) {
    wantedBy(Folder.join(path, "any"))
        .forEach(wanted -> stillNeeded.addAll(listed.getOrDefault(key(wanted.path()), Set.of())));
  }

  /** Notes that a shared done file, in this state, has released a file that is now gone. */
  public void used(Marker marker, FileState state) {
    used.put(marker.path(), state);
  }

  /** The used done files that {@link #removeSpent} may remove after a listing that starts now. */
  Map<String, FileState> usedSoFar() {
    return Map.copyOf(used);
  }

  /**
   * Removes the shared done files that no file needs any more. Otherwise they would release the
   * next batch before it is complete.
   */
  void removeSpent(Map<String, FileState> usedBeforeListing) throws IOException {
    for (Map.Entry<String, FileState> marker : usedBeforeListing.entrySet()) {
      // A done file that was written again belongs to the next batch.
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
