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
 * @param right the service-wide right that allows the request
 * @param target the name, prefix or key, where the action has one
 */
@Internal
public record Intent(Action action, Right right, String target) {
  /** The kinds of request that have different access rules. */
  public enum Action {
    OPEN,
    DESCRIBE_CALLER,
    /** Creates or closes a grant. */
    MAKE_GRANT,
    BEGIN_UPLOAD,
    /** A whole file or a chunk. Only the body may show that it continues an earlier upload. */
    FILE_OR_CHUNK,
    RESUME_UPLOAD,
    /**
     * A widget's check for a stored chunk, or a content listing, which is authorized again later.
     */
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

  /** The requested name, which may be invalid. */
  public @Nullable String name() {
    return switch (action) {
      case READ_NAME, LIST_VERSIONS, WRITE_NAME, DELETE_NAME -> target.isEmpty() ? null : target;
      default -> null;
    };
  }

  /** The requested content key. */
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

  /** False if the target is not a valid name, for example if it escapes its prefix with "..". */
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
