package org.hashdrop.testing;

import java.nio.file.Path;
import java.security.KeyStore;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** A certificate authority that nobody else trusts, made with openssl. */
public final class PrivateCa {
  private final Path folder;

  public PrivateCa(Path folder) throws Exception {
    this.folder = folder;
    request("ca", "-addext", "basicConstraints=critical,CA:TRUE");
  }

  public Path pem() {
    return folder.resolve("ca.pem");
  }

  /** A server's context, for a name such as IP:127.0.0.1 or DNS:example.org. */
  public SSLContext serving(String name) throws Exception {
    request(
        "server",
        "-CA",
        pem().toString(),
        "-CAkey",
        file("ca.key"),
        "-addext",
        "subjectAltName=" + name,
        "-addext",
        "basicConstraints=CA:FALSE");
    Programs.run(
        "openssl",
        "pkcs12",
        "-export",
        "-in",
        file("server.pem"),
        "-inkey",
        file("server.key"),
        "-out",
        file("server.p12"),
        "-passout",
        "pass:test");
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(
        KeyStore.getInstance(folder.resolve("server.p12").toFile(), "test".toCharArray()),
        "test".toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context;
  }

  private void request(String name, String... more) throws Exception {
    Stream<String> usual =
        Stream.of(
            "req",
            "-x509",
            "-newkey",
            "ec",
            "-pkeyopt",
            "ec_paramgen_curve:P-256",
            "-nodes",
            "-days",
            "2",
            "-subj",
            "/CN=test " + name,
            "-keyout",
            file(name + ".key"),
            "-out",
            file(name + ".pem"));
    Programs.run("openssl", Stream.concat(usual, Stream.of(more)).toArray(String[]::new));
  }

  private String file(String name) {
    return folder.resolve(name).toString();
  }
}
