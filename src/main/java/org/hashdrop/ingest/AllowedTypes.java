package org.hashdrop.ingest;

import java.util.List;
import java.util.stream.Stream;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.SetupException;
import org.hashdrop.store.ContentTypes;
import org.springframework.util.InvalidMimeTypeException;
import org.springframework.util.MimeType;

/**
 * A list of allowed media types such as image/*. {@code setter} names the setting, inbox or grant
 * that the list comes from, for error messages.
 */
record AllowedTypes(List<MimeType> types, String setter) {
  static AllowedTypes of(List<String> types, String setter) {
    return new AllowedTypes(
        types.stream().filter(type -> !type.isBlank()).map(MimeType::valueOf).toList(), setter);
  }

  static AllowedTypes ofSetting(List<String> types, String variable) {
    try {
      return of(types, variable);
    } catch (InvalidMimeTypeException e) {
      throw new SetupException(
          "%s contains %s, which is not a media type such as image/* or application/pdf."
              .formatted(variable, Json.quote(e.getMimeType())),
          e);
    }
  }

  AllowedTypes setBy(String setter) {
    return new AllowedTypes(types, setter);
  }

  boolean includes(String contentType) {
    MimeType type = MimeType.valueOf(ContentTypes.essence(contentType));
    return types.stream().anyMatch(allowed -> allowed.includes(type));
  }

  void require(String contentType) {
    if (!includes(contentType)) {
      throw Problem.TYPE_NOT_ALLOWED.because(
          "The file is %s, and %s allows only %s."
              .formatted(ContentTypes.essence(contentType), setter, types));
    }
  }

  /** The types that both lists allow. */
  AllowedTypes and(AllowedTypes other) {
    return new AllowedTypes(
        Stream.concat(
                types.stream().filter(type -> other.includes(type.toString())),
                other.types.stream().filter(type -> includes(type.toString())))
            .distinct()
            .toList(),
        setter);
  }

  List<String> names() {
    return types.stream().map(MimeType::toString).toList();
  }
}
