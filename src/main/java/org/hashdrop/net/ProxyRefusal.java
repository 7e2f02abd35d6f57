package org.hashdrop.net;

import java.io.IOException;

/** The proxy sent an error response of its own, instead of forwarding the request. */
final class ProxyRefusal extends IOException {
  private static final long serialVersionUID = 1L;

  final int status;

  ProxyRefusal(ProxyUrl proxy, int status) {
    super("the proxy %s answered %d%s".formatted(proxy, status, remedy(proxy, status)));
    this.status = status;
  }

  private static String remedy(ProxyUrl proxy, int status) {
    // Tinyproxy answers a wrong password with 401.
    if (status != 407 && status != 401) {
      return "";
    }
    return proxy.user().isEmpty()
        ? "; give its user and password in its URL, as in http://user:password@" + proxy
        : "; correct the user and password in its URL";
  }
}
