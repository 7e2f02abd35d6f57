package org.hashdrop.settings;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.SetupException;
import org.hashdrop.io.TextFiles;
import org.springframework.core.io.Resource;

/** Reads the text of settings files. Logging is not set up yet, so warnings go to stderr. */
final class SettingsFiles {
  private static final String SPACE = "[\\t\\p{Zs}\\u200B]";
  private static final Pattern ODD_SPACE = Pattern.compile("(?![ \\t])" + SPACE);
  private static final Pattern NAME = Pattern.compile(SPACE + "*[\\w.\\[\\]-]+" + SPACE + "*[:=]");
  private static final Pattern YAML_NAME =
      Pattern.compile(NAME + SPACE + "?|" + SPACE + "*-" + SPACE);

  private SettingsFiles() {}

  static String read(Resource file) throws IOException {
    String filename = String.valueOf(file.getFilename());
    String text = TextFiles.decode(file.getContentAsByteArray(), filename, SettingsFiles::warn);
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      // In YAML, the space after the colon is part of the syntax too.
      Matcher name = (filename.endsWith(".properties") ? NAME : YAML_NAME).matcher(lines.get(i));
      Matcher odd = ODD_SPACE.matcher(name.lookingAt() ? name.group() : "");
      if (odd.find()) {
        int space = odd.group().charAt(0);
        throw new SetupException(
            String.format(
                Locale.ROOT,
                "Line %d of %s has a %s (U+%04X) next to a setting's name, perhaps copied from a web page; type a plain space there.",
                i + 1,
                filename,
                Character.getName(space).toLowerCase(Locale.ROOT),
                space));
      }
    }
    return text;
  }

  static void warn(String sentence) {
    System.err.println(sentence);
  }
}
