package org.hashdrop.ingest;

import java.io.InputStream;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.support.DefaultExchange;
import org.hashdrop.content.Internal;
import org.hashdrop.content.ProblemException;
import org.hashdrop.content.Receipt;
import org.hashdrop.store.Bucket;
import org.hashdrop.store.ContentTypes;
import org.hashdrop.store.Copier;
import org.hashdrop.store.Received;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The ingest routes as Java calls. Every failure is a {@link ProblemException}. */
@Component
public final class Intake {
  private final CamelContext camel;
  private final ProducerTemplate routes;
  private final Bucket bucket;
  private final Copier copier;
  private final Gate gate;
  private final FileLog files;

  Intake(
      CamelContext camel,
      ProducerTemplate routes,
      Bucket bucket,
      Copier copier,
      Gate gate,
      FileLog files) {
    this.files = files;
    this.gate = gate;
    this.camel = camel;
    this.routes = routes;
    this.bucket = bucket;
    this.copier = copier;
  }

  /** Stores {@code bytes}. The caller closes the stream. */
  public Receipt store(Upload upload, InputStream bytes) {
    receive(upload, bytes);
    return commit(upload);
  }

  /** Reads and hashes {@code bytes}. After this the caller must commit or discard the upload. */
  public void receive(Upload upload, InputStream bytes) {
    send("direct:receive", upload, bytes);
  }

  /** Checks a file before its commit, for files that must all be accepted or all be refused. */
  public void check(Upload upload) {
    try {
      gate.judge(upload);
    } catch (ProblemException e) {
      throw refused(upload, e);
    }
  }

  /** Reports a refusal that a source has decided itself, unless it is already reported. */
  @Internal
  public ProblemException refused(Upload upload, ProblemException refusal) {
    return files.refused(upload, refusal);
  }

  /** Reports a received file that will not be stored, since its request has failed. */
  @Internal
  public void refusedWithRequest(Upload upload, ProblemException refusal) {
    if (!upload.isFragment()) {
      files.refusedWithRequest(upload, refusal);
    }
  }

  /** Checks the declared name, size and type before any bytes are read. */
  @Internal
  public void admit(Upload upload) {
    try {
      gate.admit(upload);
    } catch (ProblemException e) {
      throw refused(upload, e);
    }
  }

  public Receipt commit(Upload upload) {
    send("direct:commit", upload, null);
    return upload.receipt();
  }

  /** Drops whatever is left of the upload. Safe to repeat, and after a commit. */
  public void discard(Upload upload) {
    send("direct:discard", upload, null);
  }

  /** Moves a received upload out of memory, so that it can wait for its commit. */
  public void stage(Upload upload) {
    if (upload.isHeld()) {
      String key = upload.firstKey();
      bucket.put(key, upload.buffer(), ContentTypes.BINARY);
      upload.received(new Received.Written(key));
    }
  }

  /** Writes a received upload's bytes under {@code key} instead of committing them. */
  public void saveAs(Upload upload, String key) {
    if (upload.isHeld()) {
      bucket.put(key, upload.buffer(), ContentTypes.BINARY);
    } else {
      copier.copy(upload.firstKey(), key, upload.size(), ContentTypes.BINARY);
    }
  }

  private void send(String route, Upload upload, @Nullable InputStream body) {
    Exchange exchange = new DefaultExchange(camel);
    exchange.setProperty(Upload.PROPERTY, upload);
    exchange.getMessage().setBody(body);
    routes.send(route, exchange);
    if (exchange.getException() != null) {
      throw ProblemException.from(exchange.getException());
    }
  }
}
