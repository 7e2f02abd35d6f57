package org.hashdrop.remote;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.sshd.client.ClientBuilder;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.cipher.BuiltinCiphers;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.kex.BuiltinDHFactories;
import org.apache.sshd.common.signature.BuiltinSignatures;

/** Which of SSH's algorithms a client offers, and in which order. */
final class SshAlgorithms {
  private static final Pattern WEAK =
      Pattern.compile("ssh-rsa|ssh-dss|diffie-hellman-.*-sha1|.*-cbc");

  private SshAlgorithms() {}

  static void choose(SshClient ssh, boolean legacy) {
    // Host certificates are not offered, because only a plain key can be pinned.
    ssh.setSignatureFactories(
        offer(
                ssh.getSignatureFactories(),
                legacy,
                BuiltinSignatures.VALUES.stream().filter(BuiltinSignatures::isSupported).toList())
            .stream()
            .filter(each -> !each.getName().contains("-cert-"))
            .toList());
    ssh.setCipherFactories(
        offer(
            ssh.getCipherFactories(),
            legacy,
            BuiltinCiphers.VALUES.stream().filter(BuiltinCiphers::isSupported).toList()));
    ssh.setKeyExchangeFactories(
        offer(
            ssh.getKeyExchangeFactories(),
            legacy,
            BuiltinDHFactories.VALUES.stream()
                .filter(BuiltinDHFactories::isSupported)
                .map(ClientBuilder.DH2KEX)
                .toList()));
  }

  private static <T extends NamedResource> List<T> offer(
      List<T> usual, boolean legacy, List<? extends T> known) {
    Predicate<T> weak = each -> WEAK.matcher(each.getName()).matches();
    return Stream.<T>concat(
            usual.stream().filter(weak.negate()),
            known.stream().filter(each -> legacy && weak.test(each)))
        .toList();
  }

  static void askLastFor(SshClient ssh, String keyType) {
    var algorithms = new ArrayList<>(ssh.getSignatureFactories());
    algorithms.sort(
        Comparator.comparing(each -> KeyUtils.getCanonicalKeyType(each.getName()).equals(keyType)));
    ssh.setSignatureFactories(algorithms);
  }
}
