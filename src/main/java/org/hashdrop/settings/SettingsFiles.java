package org.hashdrop.settings;

import java.io.IOException;
import org.hashdrop.io.TextFiles;
import org.springframework.core.io.Resource;

/** The text of settings files, which are read before there is a log to warn in. */
final class SettingsFiles {
  private SettingsFiles() {}

  static String read(Resource file) throws IOException {
    return TextFiles.decode(
        file.getContentAsByteArray(), String.valueOf(file.getFilename()), SettingsFiles::warn);
  }

  static void warn(String sentence) {
    System.err.println(sentence);
  }
}
