package org.hashdrop.sftp;

import com.google.common.base.Splitter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Json;
import org.hashdrop.content.Problem;
import org.hashdrop.content.ProblemException;

/**
 * A path as a partner sees it. Its root is the inbox's prefix, and ".." cannot go above the root.
 */
record InboxPath(List<String> segments) {
  static InboxPath of(String sent) {
    Deque<String> segments = new ArrayDeque<>();
    for (String segment : Splitter.on('/').omitEmptyStrings().split(FileNames.normalize(sent))) {
      if (segment.equals("..")) {
        segments.pollLast();
      } else if (!segment.equals(".")) {
        segments.add(segment);
      }
    }
    return new InboxPath(List.copyOf(segments));
  }

  boolean isRoot() {
    return segments.isEmpty();
  }

  InboxPath parent() {
    return new InboxPath(segments.subList(0, segments.size() - 1));
  }

  boolean isInHiddenFolder() {
    return parent().segments.stream().anyMatch(folder -> folder.startsWith("."));
  }

  String relative() {
    return String.join("/", segments);
  }

  String quoted() {
    return Json.quote(toString());
  }

  ProblemException notFound() {
    return Problem.NOT_FOUND.because("No such file or folder: " + quoted() + ".");
  }

  ProblemException taken() {
    return Problem.PRECONDITION_FAILED.because(quoted() + " already exists.");
  }

  @Override
  public String toString() {
    return "/" + relative();
  }
}
