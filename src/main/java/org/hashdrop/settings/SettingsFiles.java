package org.hashdrop.settings;

import java.io.IOException;
import org.hashdrop.io.TextFiles;
import org.springframework.core.io.Resource;

/** The text of settings files, which are read before there is a log to warn in. */
final class SettingsFiles {
  private SettingsFiles() {}

  static String read(Resource file) throws IOException {
    byte[] bytes = file.getContentAsByteArray();
    TextFiles.doubtAbout(String.valueOf(file.getFilename()), bytes).ifPresent(SettingsFiles::warn);
    return TextFiles.decode(bytes);
  }

  static void warn(String sentence) {
    System.err.println(sentence);
  }
}
