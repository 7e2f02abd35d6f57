package org.hashdrop.sftp;

import java.io.InputStream;
import java.util.Map;
import org.apache.camel.Consumer;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.camel.Producer;
import org.apache.camel.support.DefaultComponent;
import org.apache.camel.support.DefaultConsumer;
import org.apache.camel.support.DefaultEndpoint;
import org.hashdrop.content.SetupException;
import org.hashdrop.ingest.Upload;
import org.hashdrop.settings.SftpSettings;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.stereotype.Component;

/**
 * The Camel component behind {@code sftp-server:inboxes}, which listens only if UPLOAD_SFTP_PORT is
 * set.
 */
@Component(Partner.SOURCE)
final class SftpServerComponent extends DefaultComponent {
  private final SftpSettings settings;
  private final ObjectProvider<SftpServer> server;

  SftpServerComponent(SftpSettings settings, ObjectProvider<SftpServer> server) {
    this.settings = settings;
    this.server = server;
  }

  @Override
  protected Endpoint createEndpoint(String uri, String remaining, Map<String, Object> parameters) {
    SetupException.require(
        remaining.equals("inboxes"), "There is no endpoint " + uri + "; use sftp-server:inboxes.");
    return new InboxesEndpoint(uri);
  }

  private final class InboxesEndpoint extends DefaultEndpoint {
    InboxesEndpoint(String uri) {
      super(uri, SftpServerComponent.this);
    }

    @Override
    public Producer createProducer() {
      throw new SetupException("A route can only read from " + getEndpointUri() + ".");
    }

    @Override
    public Consumer createConsumer(Processor processor) throws Exception {
      Consumer consumer = new ListeningConsumer(this, processor);
      configureConsumer(consumer);
      return consumer;
    }
  }

  private final class ListeningConsumer extends DefaultConsumer implements UploadRoute {
    ListeningConsumer(Endpoint endpoint, Processor processor) {
      super(endpoint, processor);
    }

    @Override
    protected void doStart() throws Exception {
      super.doStart();
      if (settings.isOn()) {
        server.getObject().start(this);
      }
    }

    @Override
    protected void doStop() throws Exception {
      if (settings.isOn()) {
        server.getObject().stop();
      }
      super.doStop();
    }

    @Override
    public void send(Upload upload, InputStream bytes) throws Exception {
      Exchange exchange = getEndpoint().createExchange();
      exchange.setProperty(Upload.PROPERTY, upload);
      exchange.getMessage().setBody(bytes);
      getProcessor().process(exchange);
      if (exchange.getException() != null) {
        throw exchange.getException();
      }
    }
  }
}
