package org.hashdrop.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.origin.OriginTrackedValue;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.Resource;

/** Reads a YAML file in any usual encoding, and keeps our values as they were typed. */
@Internal
@Order(2)
public final class YamlFileLoader implements PropertySourceLoader {
  private static final Pattern PLAIN_WORD = Pattern.compile("[-+.\\w:]+");

  @Override
  public String[] getFileExtensions() {
    return new String[] {"yml", "yaml"};
  }

  @Override
  public List<PropertySource<?>> load(String name, Resource file) throws IOException {
    String text = SettingsFiles.read(file);
    List<String> lines = text.lines().toList();
    return new YamlPropertySourceLoader()
        .load(name, new ByteArrayResource(text.getBytes(UTF_8), file.getDescription())).stream()
            .<PropertySource<?>>map(document -> asTyped((MapPropertySource) document, lines))
            .toList();
  }

  /** YAML would turn the password 0123 into 83, 1e3 into 1000.0, and "no" into false. */
  private static MapPropertySource asTyped(MapPropertySource document, List<String> lines) {
    Map<String, Object> values = new LinkedHashMap<>(document.getSource());
    values.replaceAll(
        (name, value) -> name.startsWith("upload.") ? asTyped(name, value, lines) : value);
    return new OriginTrackedMapPropertySource(document.getName(), values, true);
  }

  private static Object asTyped(String name, Object value, List<String> lines) {
    if (value instanceof OriginTrackedValue tracked
        && tracked.getOrigin() instanceof TextResourceOrigin origin
        && origin.getLocation() != null
        && origin.getLocation().getLine() < lines.size()) {
      String line = lines.get(origin.getLocation().getLine());
      String rest = line.substring(line.offsetByCodePoints(0, origin.getLocation().getColumn()));
      if (tracked.getValue() instanceof CharSequence read) {
        SetupException.require(
            !read.isEmpty() || !rest.matches("&\\S+\\s*(#.*)?"),
            name + " begins with &, which YAML reads as an anchor; put it in quotes.");
        return value;
      }
      Matcher word = PLAIN_WORD.matcher(rest.replaceFirst("^&\\S+\\s+", ""));
      return word.lookingAt() ? word.group() : value;
    }
    return value;
  }
}
