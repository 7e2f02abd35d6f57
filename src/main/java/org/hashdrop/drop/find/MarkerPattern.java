package org.hashdrop.drop.find;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Json;
import org.hashdrop.content.SetupException;
import org.hashdrop.drop.folder.Folder;

/**
 * How a done file is named: <code>{file}.ready</code>, <code>{stem}.done</code>, or a fixed name
 * such as _SUCCESS, which releases the files in its folder and in all subfolders.
 */
@Internal
public record MarkerPattern(String before, String placeholder, String after) {
  private static final Pattern FORM =
      Pattern.compile("([^/*?{}]*)(?:(\\{file}|\\{stem})([^/*?{}]*))?");

  public static MarkerPattern parse(String text) {
    Matcher form = FORM.matcher(text);
    SetupException.require(
        form.matches() && !text.matches("|\\{\\w+}"),
        "UPLOAD_DROP_MARKERS holds "
            + Json.quote(text)
            + ", which is not a form such as {file}.ready, {stem}.done or _SUCCESS.");
    return new MarkerPattern(
        form.group(1),
        requireNonNullElse(form.group(2), ""),
        requireNonNullElse(form.group(3), ""));
  }

  public static MarkerPattern ofSuffix(String suffix) {
    return new MarkerPattern("", "{file}", suffix);
  }

  boolean names(String path) {
    String name = fold(Folder.lastSegment(path));
    return placeholder.isEmpty()
        ? name.equals(fold(before))
        : name.length() >= before.length() + after.length()
            && name.startsWith(fold(before))
            && name.endsWith(fold(after));
  }

  /** The done files that would release the file at {@code path}, in this pattern's letter case. */
  List<Marker> of(String path) {
    String name = Folder.lastSegment(path);
    if (!placeholder.isEmpty()) {
      boolean byStem = placeholder.equals("{stem}");
      String middle =
          byStem && name.lastIndexOf('.') > 0 ? name.substring(0, name.lastIndexOf('.')) : name;
      return List.of(new Marker(Folder.join(Folder.parent(path), before + middle + after), byStem));
    }
    List<Marker> above = new ArrayList<>();
    for (String below = path; !below.isEmpty(); below = Folder.parent(below)) {
      above.add(new Marker(Folder.join(Folder.parent(below), before), true));
    }
    return above;
  }

  static String fold(String name) {
    return FileFilter.text(name).toLowerCase(Locale.ROOT);
  }
}
