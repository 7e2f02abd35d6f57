package org.hashdrop.access;

import java.util.Optional;
import org.hashdrop.content.ContentKey;
import org.hashdrop.content.FileName;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.jspecify.annotations.Nullable;

/**
 * What a caller asks for.
 *
 * @param right the general right that is enough for it
 * @param target the name, prefix or key, where the action has one
 */
@Internal
public record Intent(Action action, Right right, String target) {
  /** The kinds of request that are judged differently. */
  public enum Action {
    OPEN,
    DESCRIBE_CALLER,
    /** To make a grant, or to close one. */
    MAKE_GRANT,
    BEGIN_UPLOAD,
    /** Its body may show it to be the next chunk of an upload that has begun. */
    FILE_OR_CHUNK,
    RESUME_UPLOAD,
    /** A widget's probe, or else a listing of content, which is judged again as that. */
    PROBE,
    READ_KEY,
    /** The names under a prefix, as a listing or as a zip file. */
    LIST_NAMES,
    READ_NAME,
    LIST_VERSIONS,
    WRITE_NAME,
    DELETE_NAME,
    READ_ACTIVITY,
    MANAGE_EVENTS,
    OTHER
  }

  /** The name that it asks for, which may not be a valid one. */
  public @Nullable String name() {
    return switch (action) {
      case READ_NAME, LIST_VERSIONS, WRITE_NAME, DELETE_NAME -> target.isEmpty() ? null : target;
      default -> null;
    };
  }

  /** The content key that it asks for. */
  public @Nullable String key() {
    return (action == Action.READ_KEY || action == Action.OTHER)
            && ContentKey.parse(target).isPresent()
        ? target
        : null;
  }

  public boolean beginsUpload() {
    return action == Action.BEGIN_UPLOAD
        || action == Action.FILE_OR_CHUNK
        || action == Action.WRITE_NAME;
  }

  /** False if the target is no name, such as one that climbs out of its prefix with "..". */
  boolean hasName() {
    return faultOfName().isEmpty();
  }

  Optional<String> faultOfName() {
    try {
      return new FileName(target).text().equals(target)
          ? Optional.empty()
          : Optional.of("A name must be in Unicode's form NFC.");
    } catch (ProblemException notAName) {
      return Optional.of(notAName.detail());
    }
  }
}
