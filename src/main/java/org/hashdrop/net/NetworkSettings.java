package org.hashdrop.net;

import java.util.List;
import org.hashdrop.content.Internal;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Outgoing connections: to the bucket, AWS's token service, an OIDC issuer and webhooks.
 *
 * @param caFile PEM file of CA certificates to trust in addition to Java's own. If unset, the file
 *     in AWS_CA_BUNDLE is used.
 * @param proxy Forward proxy for outgoing connections, as http://user:password@host:port. If unset,
 *     HTTPS_PROXY and HTTP_PROXY are used, and then Java's proxy system properties.
 * @param noProxy Hosts, domains and networks to connect to directly, without the proxy. If unset,
 *     NO_PROXY is used.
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
