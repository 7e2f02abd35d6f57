package org.hashdrop.ingest;

import java.util.List;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.UploadSettings;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.SizeLimits;
import org.springframework.stereotype.Component;
import org.springframework.util.MimeType;

/** Refuses a file by its declared size and type, before any of its bytes are read. */
@Component
public final class Admission {
  private final SizeLimits limits;
  private final List<MimeType> allowedTypes;

  Admission(SizeLimits limits, UploadSettings settings) {
    this.limits = limits;
    this.allowedTypes =
        settings.allowedTypes().stream()
            .filter(type -> !type.isBlank())
            .map(Admission::parse)
            .toList();
  }

  private static MimeType parse(String type) {
    try {
      return MimeType.valueOf(type);
    } catch (IllegalArgumentException e) {
      throw new SetupException(
          "UPLOAD_ALLOWED_TYPES holds "
              + Json.quote(type)
              + ", which is not a media type such as image/* or application/pdf.",
          e);
    }
  }

  public void check(Upload upload) {
    limits.requireFits(upload.length());
    if (allowedTypes.isEmpty() || upload.isFragment()) {
      return;
    }
    MimeType type = MimeType.valueOf(ContentTypes.essence(upload.contentType()));
    if (allowedTypes.stream().noneMatch(allowed -> allowed.includes(type))) {
      throw Problem.TYPE_NOT_ALLOWED.because(
          "The file is %s, and UPLOAD_ALLOWED_TYPES allows only %s.".formatted(type, allowedTypes));
    }
  }
}
