package org.hashdrop.net;

import com.google.common.base.Throwables;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.hashdrop.content.Internal;
import org.hashdrop.content.Reasons;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;

/**
 * Why a request to a server failed.
 *
 * @param cause a clause that contains no secret, and includes the fix if one is known
 */
@Internal
public record Diagnosis(FailureKind kind, String cause) {
  /** Diagnoses a request that got no response from the server itself. */
  public static Diagnosis of(Throwable failure) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof ProxyRefusal proxy) {
        FailureKind kind = FailureKind.ofStatus(proxy.status);
        return new Diagnosis(
            kind.isRetried() ? kind : FailureKind.MISCONFIGURED,
            String.valueOf(proxy.getMessage()));
      }
      if (cause instanceof SetupException) {
        return new Diagnosis(
            FailureKind.MISCONFIGURED, String.valueOf(cause.getMessage()).replaceFirst("\\.$", ""));
      }
      if (cause instanceof UnknownHostException) {
        return new Diagnosis(FailureKind.AWAY, "its host name is not known: " + Reasons.of(cause));
      }
      String mistake = cause instanceof SSLException ? tlsMistake(cause) : null;
      if (mistake != null) {
        return new Diagnosis(FailureKind.MISCONFIGURED, mistake);
      }
    }
    return new Diagnosis(FailureKind.AWAY, Reasons.of(failure));
  }

  /** Describes a TLS configuration error. Returns null if the connection was only interrupted. */
  private static @Nullable String tlsMistake(Throwable failure) {
    String words = String.valueOf(failure.getMessage());
    Throwable root = Throwables.getRootCause(failure);
    if (root instanceof CertificateExpiredException
        || root instanceof CertificateNotYetValidException) {
      return "its certificate has expired or is not valid yet, according to this machine's clock ("
          + root.getMessage()
          + ")";
    }
    if (failure instanceof SSLPeerUnverifiedException
        || words.matches("(?is).*no (subject alternative|name matching).*")) {
      return "its certificate is for another host name; use the name that the certificate has";
    }
    if (Throwables.getCausalChain(failure).stream()
        .anyMatch(CertificateException.class::isInstance)) {
      return "its certificate is not trusted; set UPLOAD_NETWORK_CA_FILE to a file with its CA certificate";
    }
    if (words.matches(
        "(?is).*(unrecognized ssl message|unrecognized record version|plaintext connection).*")) {
      return "it does not speak TLS on that port; use http://, or its TLS port";
    }
    return words.matches("(?is).*(handshake_failure|protocol_version|certificate_required).*")
        ? "it refuses the TLS connection (" + Reasons.of(failure) + ")"
        : null;
  }

  @Override
  public String toString() {
    return kind + ": " + cause;
  }
}
