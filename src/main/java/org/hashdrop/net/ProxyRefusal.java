package org.hashdrop.net;

import java.io.IOException;

/** The proxy has answered in place of the server. */
final class ProxyRefusal extends IOException {
  private static final long serialVersionUID = 1L;

  final int status;

  ProxyRefusal(ProxyUrl proxy, int status) {
    super(
        "the proxy %s answered %d%s"
            .formatted(
                proxy,
                status,
                status == 407
                    ? "; give its user and password in its URL, as in http://user:password@" + proxy
                    : ""));
    this.status = status;
  }
}
