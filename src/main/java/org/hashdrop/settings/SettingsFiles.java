package org.hashdrop.settings;

import java.io.IOException;
import org.hashdrop.content.Texts;
import org.springframework.core.io.Resource;

/** The text of settings files, which are read before there is a log to warn in. */
final class SettingsFiles {
  private SettingsFiles() {}

  static String read(Resource file) throws IOException {
    byte[] bytes = file.getContentAsByteArray();
    Texts.firstGuessedLine(bytes)
        .ifPresent(
            line ->
                warn(
                    "Line %d of %s is not UTF-8, so it is read as Windows-1252. If it is in another encoding, save the file as UTF-8."
                        .formatted(line, file.getFilename())));
    return Texts.decode(bytes);
  }

  static void warn(String sentence) {
    System.err.println(sentence);
  }
}
