package org.hashdrop.drop.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;

/** Moves files within a folder. A move creates the directories it needs, and overwrites nothing. */
@Internal
public final class Moves {
  private static final String REASON_SUFFIX = ".error.txt";

  /** At four bytes each, this many characters still leave room for the suffix. */
  private static final int SHORTENED_NAME = 60;

  private static final int MOST_NAME_BYTES = 255;
  private static final int TRIES = 3;
  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'").withZone(ZoneOffset.UTC);

  private static final Pattern DATED = Pattern.compile("[^/]+/(\\d{8}T\\d{6}Z)-[0-9a-f]{16}/");

  private final Folder folder;

  public Moves(Folder folder) {
    this.folder = folder;
  }

  /**
   * Claims a file: moves it into .hashdrop/, where no sender can replace it. Returns its new path.
   */
  public String claim(String path, String origin) throws IOException {
    String claim = ReservedPaths.newClaim(origin);
    rename(path, claim);
    return claim;
  }

  public String toDone(String claim, String origin, boolean dated) throws IOException {
    String target =
        dated
            ? datedVacancy(ReservedPaths.DONE, origin)
            : vacancy(ReservedPaths.DONE, origin, List::of);
    rename(claim, target);
    return target;
  }

  /** Returns where the file is now. */
  public String toFailed(String claim, String origin, ProblemException refusal) throws IOException {
    String reason = refusal.problem().code() + ": " + refusal.detail();
    String target = vacancy(ReservedPaths.FAILED, origin, path -> List.of(path, reasonFile(path)));
    // The reason goes first, so that no crash leaves a file without one.
    folder.write(reasonFile(target), (reason + "\n").getBytes(UTF_8));
    rename(claim, target);
    return target;
  }

  /**
   * When the file was moved, if its path under .done/ or .failed/ begins with a dated directory.
   */
  public static Optional<Instant> dateOf(String path) {
    Matcher dated = DATED.matcher(path);
    try {
      return dated.lookingAt()
          ? Optional.of(STAMP.parse(dated.group(1), Instant::from))
          : Optional.empty();
    } catch (DateTimeException sendersOwnFolder) {
      return Optional.empty();
    }
  }

  /** Removes .hashdrop/ if it is empty. */
  public void tidy() {
    try {
      folder.removeDirectory(ReservedPaths.CLAIMS);
    } catch (IOException ignored) {
      // The directory is in use, or was never created.
    }
  }

  public static String reasonFile(String path) {
    String name = Folder.lastSegment(path);
    if (RawNames.bytes(name + REASON_SUFFIX).length > MOST_NAME_BYTES) {
      name = name.substring(0, name.offsetByCodePoints(0, SHORTENED_NAME));
    }
    return Folder.join(Folder.parent(path), name + REASON_SUFFIX);
  }

  /**
   * Returns the file's original path under {@code area} if that is free, or else the same path in a
   * new, dated directory.
   */
  private String vacancy(String area, String origin, Function<String, List<String>> needed)
      throws IOException {
    String plain = area + "/" + origin;
    return isVacant(needed.apply(plain)) ? plain : datedVacancy(area, origin);
  }

  private String datedVacancy(String area, String origin) throws IOException {
    String dated =
        area + "/" + STAMP.format(Instant.now()) + "-" + ReservedPaths.newId() + "/" + origin;
    makeDirectories(Folder.parent(dated));
    return dated;
  }

  private boolean isVacant(List<String> paths) throws FolderAwayException {
    try {
      for (String path : paths) {
        makeDirectories(Folder.parent(path));
        if (folder.stat(path).isPresent()) {
          return false;
        }
      }
      return true;
    } catch (FolderAwayException e) {
      throw e;
    } catch (IOException fileInPlaceOfDirectory) {
      return false;
    }
  }

  /**
   * Renames with retries, since an idle node may remove an empty directory just after it was
   * created.
   */
  private void rename(String from, String to) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        folder.rename(from, to);
        return;
      } catch (IOException e) {
        if (e instanceof FolderAwayException || attempt == TRIES || folder.stat(from).isEmpty()) {
          throw e;
        }
        makeDirectories(Folder.parent(to));
      }
    }
  }

  private void makeDirectories(String path) throws IOException {
    if (path.isEmpty() || isDirectory(path)) {
      return;
    }
    makeDirectories(Folder.parent(path));
    try {
      folder.makeDirectory(path);
    } catch (IOException e) {
      if (!isDirectory(path)) {
        throw e instanceof FolderAwayException
            ? e
            : new FileSystemException(
                null,
                null,
                "the folder %s cannot be created (%s); use a folder that the user may write to, or set UPLOAD_DROP_AFTER=keep"
                    .formatted(RawNames.readable(path), FolderStatus.why(e)));
      }
    }
  }

  private boolean isDirectory(String path) throws IOException {
    return folder.stat(path).filter(state -> state.kind() == FileState.Kind.DIRECTORY).isPresent();
  }
}
