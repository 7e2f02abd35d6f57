package org.hashdrop.net;

import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.apache.hc.core5.ssl.SSLContexts;
import org.hashdrop.content.Internal;

/** Makes TLS contexts that trust the certificates in a PEM file. */
@Internal
public final class Trust {
  private Trust() {}

  /** Trusts only the certificates in the file {@code pem}, or Java's own if no file is named. */
  public static SSLContext only(String pem) throws GeneralSecurityException, IOException {
    return context(pem.isEmpty() ? javasOwn() : read(pem));
  }

  static SSLContext besideJavasOwn(String pem) throws GeneralSecurityException, IOException {
    return context(Stream.concat(javasOwn().stream(), read(pem).stream()).toList());
  }

  private static List<Certificate> read(String pem) throws CertificateException, IOException {
    // The parser reads a byte at a time.
    try (InputStream in = new BufferedInputStream(new FileInputStream(pem))) {
      List<Certificate> found =
          List.copyOf(CertificateFactory.getInstance("X.509").generateCertificates(in));
      if (found.isEmpty()) {
        throw new CertificateException("no certificate");
      }
      return found;
    }
  }

  private static List<Certificate> javasOwn() throws GeneralSecurityException {
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init((KeyStore) null);
    return List.of(((X509TrustManager) trust.getTrustManagers()[0]).getAcceptedIssuers());
  }

  private static SSLContext context(List<Certificate> trusted)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (Certificate each : trusted) {
      store.setCertificateEntry("ca" + store.size(), each);
    }
    return SSLContexts.custom().loadTrustMaterial(store, null).build();
  }
}
