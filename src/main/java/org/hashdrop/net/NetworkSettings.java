package org.hashdrop.net;

import java.util.List;
import org.hashdrop.content.Internal;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Connections to the bucket, to AWS's token service, to an issuer and to a webhook.
 *
 * @param caFile PEM file of certificates to trust beside Java's own. Unset, AWS_CA_BUNDLE is read.
 * @param proxy Forward proxy, as http://user:password@host:port. Unset, HTTPS_PROXY and HTTP_PROXY
 *     are read, and then Java's own flags.
 * @param noProxy Hosts, domains and networks that are reached without it. Unset, NO_PROXY is read.
 */
@Internal
@ConfigurationProperties("upload.network")
public record NetworkSettings(
    @DefaultValue("") String caFile,
    @DefaultValue("") String proxy,
    @DefaultValue List<String> noProxy) {
  /** Leaves out the proxy's password. */
  @Override
  public String toString() {
    return "NetworkSettings";
  }
}
