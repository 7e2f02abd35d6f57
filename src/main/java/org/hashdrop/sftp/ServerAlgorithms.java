package org.hashdrop.sftp;

import java.security.PublicKey;
import java.security.interfaces.DSAPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.util.List;
import java.util.stream.Stream;
import org.apache.sshd.common.cipher.BuiltinCiphers;
import org.apache.sshd.common.compression.BuiltinCompressions;
import org.apache.sshd.common.kex.BuiltinDHFactories;
import org.apache.sshd.common.mac.BuiltinMacs;
import org.apache.sshd.common.signature.BuiltinSignatures;
import org.apache.sshd.server.ServerBuilder;

/** The SSH algorithms that the server offers. None uses SHA-1, DSA or CBC. */
final class ServerAlgorithms {
  private ServerAlgorithms() {}

  static ServerBuilder offerCurrent(ServerBuilder server) {
    return server
        // ChaCha20 is left out because MINA computes it in plain Java. Clients choose by their own
        // order of preference, and most would pick it.
        .cipherFactories(
            List.of(
                BuiltinCiphers.aes128gcm,
                BuiltinCiphers.aes256gcm,
                BuiltinCiphers.aes128ctr,
                BuiltinCiphers.aes192ctr,
                BuiltinCiphers.aes256ctr))
        .macFactories(
            List.of(
                BuiltinMacs.hmacsha256etm,
                BuiltinMacs.hmacsha512etm,
                BuiltinMacs.hmacsha256,
                BuiltinMacs.hmacsha512))
        .keyExchangeFactories(
            Stream.of(
                    BuiltinDHFactories.mlkem768x25519,
                    BuiltinDHFactories.curve25519,
                    BuiltinDHFactories.curve25519_libssh,
                    BuiltinDHFactories.ecdhp256,
                    BuiltinDHFactories.ecdhp384,
                    BuiltinDHFactories.ecdhp521,
                    BuiltinDHFactories.dhg16_512,
                    BuiltinDHFactories.dhg14_256)
                .filter(BuiltinDHFactories::isSupported)
                .map(ServerBuilder.DH2KEX)
                .toList())
        .signatureFactories(
            List.of(
                BuiltinSignatures.ed25519,
                BuiltinSignatures.nistp256,
                BuiltinSignatures.nistp384,
                BuiltinSignatures.nistp521,
                BuiltinSignatures.sk_ssh_ed25519,
                BuiltinSignatures.sk_ecdsa_sha2_nistp256,
                BuiltinSignatures.rsaSHA512,
                BuiltinSignatures.rsaSHA256))
        .compressionFactories(List.of(BuiltinCompressions.none));
  }

  /** False for DSA, and for RSA under 2,048 bits. */
  static boolean isStrong(PublicKey key) {
    return !(key instanceof DSAPublicKey)
        && !(key instanceof RSAPublicKey rsa && rsa.getModulus().bitLength() < 2048);
  }
}
