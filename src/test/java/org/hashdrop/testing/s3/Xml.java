package org.hashdrop.testing.s3;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/** Writes and reads S3's small XML documents. */
final class Xml {
  private final StringBuilder text =
      new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
  private final Deque<String> open = new ArrayDeque<>();

  Xml(String root) {
    open(root);
  }

  Xml open(String name) {
    open.push(name);
    text.append('<').append(name).append('>');
    return this;
  }

  Xml end() {
    text.append("</").append(open.pop()).append('>');
    return this;
  }

  /** Adds an element, unless the value is null. Times lose their fraction, as on AWS. */
  Xml add(String name, Object value) {
    if (value == null) {
      return this;
    }
    open(name);
    String plain =
        String.valueOf(
            value instanceof Instant time ? time.truncatedTo(ChronoUnit.SECONDS) : value);
    for (int i = 0; i < plain.length(); i++) {
      char c = plain.charAt(i);
      if (c < ' ' || c == '<' || c == '>' || c == '&') {
        text.append("&#").append((int) c).append(';');
      } else {
        text.append(c);
      }
    }
    return end();
  }

  Response response(int status) {
    end();
    return new Response(status, Blob.of(text.toString().getBytes(UTF_8)))
        .with("Content-Type", "application/xml");
  }

  /** The children of each element of this name, as text by name. */
  static List<Map<String, String>> read(Blob document, String name) {
    NodeList found;
    try {
      var factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      found =
          factory
              .newDocumentBuilder()
              .parse(new ByteArrayInputStream(document.toArray()))
              .getElementsByTagName(name);
    } catch (IOException | SAXException | ParserConfigurationException e) {
      throw Refusal.violation(400, "MalformedXML", e.getMessage());
    }
    List<Map<String, String>> elements = new ArrayList<>();
    for (int i = 0; i < found.getLength(); i++) {
      Map<String, String> children = new HashMap<>();
      for (var node = found.item(i).getFirstChild(); node != null; node = node.getNextSibling()) {
        if (node instanceof Element child) {
          children.put(child.getTagName(), child.getTextContent());
        }
      }
      elements.add(children);
    }
    Refusal.require(!elements.isEmpty(), "MalformedXML", "The document has no " + name);
    return elements;
  }
}
