package org.hashdrop.store;

import java.util.Map;
import java.util.function.Function;
import org.apache.camel.Endpoint;
import org.apache.camel.Producer;
import org.apache.camel.component.aws2.s3.AWS2S3Component;
import org.apache.camel.component.aws2.s3.AWS2S3ComponentConfigurer;
import org.apache.camel.component.aws2.s3.AWS2S3Configuration;
import org.apache.camel.component.aws2.s3.AWS2S3Endpoint;
import org.apache.camel.component.aws2.s3.AWS2S3EndpointConfigurer;
import org.apache.camel.spi.PropertyConfigurer;
import org.springframework.stereotype.Component;

/**
 * The {@code aws2-s3} component, in which {@code aws2-s3:_store} is the service's own bucket with a
 * streaming producer. No real bucket can have that name; any other gets Camel's stock endpoint.
 */
@Component("aws2-s3")
final class StreamingS3Component extends AWS2S3Component {
  private static final String OWN_BUCKET = "_store";

  private final Function<AWS2S3Endpoint, Producer> producers;

  StreamingS3Component(Bucket bucket, StreamWriter writer, Copier copier) {
    producers = endpoint -> new StreamingS3Producer(endpoint, bucket, writer, copier);
  }

  @Override
  protected Endpoint createEndpoint(String uri, String bucket, Map<String, Object> parameters)
      throws Exception {
    if (!OWN_BUCKET.equals(bucket)) {
      return super.createEndpoint(uri, bucket, parameters);
    }
    AWS2S3Endpoint endpoint = new OwnBucketEndpoint(uri);
    setProperties(endpoint, parameters);
    return endpoint;
  }

  /** Camel finds the generated configurers for the stock class only. */
  @Override
  public PropertyConfigurer getEndpointPropertyConfigurer() {
    return new AWS2S3EndpointConfigurer();
  }

  @Override
  public PropertyConfigurer getComponentPropertyConfigurer() {
    return new AWS2S3ComponentConfigurer();
  }

  private final class OwnBucketEndpoint extends AWS2S3Endpoint {
    OwnBucketEndpoint(String uri) {
      super(uri, StreamingS3Component.this, new AWS2S3Configuration());
    }

    @Override
    public Producer createProducer() {
      return producers.apply(this);
    }

    /**
     * Does nothing, because Camel's version creates its own client and fails if the store is down.
     */
    @Override
    public void doStart() {}
  }
}
