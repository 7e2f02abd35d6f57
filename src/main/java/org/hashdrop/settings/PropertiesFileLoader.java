package org.hashdrop.settings;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.springframework.boot.env.PropertiesPropertySourceLoader;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.Resource;

/** Reads a .properties file in any common encoding. Spring would assume ISO-8859-1. */
@Internal
@Order(1)
public final class PropertiesFileLoader implements PropertySourceLoader {
  private static final Pattern BEYOND_ASCII = Pattern.compile("[^\\x00-\\x7f]");
  private static final Pattern OUR_LINE = Pattern.compile("(?mi)^\\h*(upload\\.[^=:\\s]+)(.*)$");
  private static final Pattern MEANT_ESCAPE =
      Pattern.compile("\\\\([\\\\:=#! ]|u\\p{XDigit}{4}|$)");

  @Override
  public String[] getFileExtensions() {
    return new String[] {"properties"};
  }

  @Override
  public List<PropertySource<?>> load(String name, Resource file) throws IOException {
    String text = SettingsFiles.read(file);
    checkBackslashes(text, String.valueOf(file.getFilename()));
    String ascii =
        BEYOND_ASCII
            .matcher(text)
            .replaceAll(
                found ->
                    found
                        .group()
                        .chars()
                        .mapToObj("\\\\u%04x"::formatted)
                        .collect(Collectors.joining()));
    return new PropertiesPropertySourceLoader()
        .load(name, new ByteArrayResource(ascii.getBytes(US_ASCII), file.getDescription()));
  }

  private static void checkBackslashes(String text, String filename) {
    for (Matcher line = OUR_LINE.matcher(text); line.find(); ) {
      String mistake =
          "%s in %s has a backslash, which is an escape character in a .properties file; write each backslash twice."
              .formatted(line.group(1), filename);
      String single = line.group(2).replace("\\\\", "");
      boolean swallowsSetting =
          single.endsWith("\\")
              && OUR_LINE.matcher(text.substring(line.end()).stripLeading()).lookingAt();
      SetupException.require(
          !swallowsSetting && !MEANT_ESCAPE.matcher(single).replaceAll("").contains("\\"), mistake);
      if (single.contains("\\") && TypedValue.isSecret(line.group(1))) {
        SettingsFiles.warn(mistake);
      }
    }
  }
}
