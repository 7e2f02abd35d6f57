package org.hashdrop.sftp;

import static java.util.Objects.requireNonNull;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.net.InetAddresses;
import java.net.InetSocketAddress;
import java.security.PublicKey;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.sshd.common.AttributeRepository.AttributeKey;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.session.SessionListener;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.auth.AsyncAuthException;
import org.apache.sshd.server.auth.password.UserAuthPasswordFactory;
import org.apache.sshd.server.auth.pubkey.UserAuthPublicKey;
import org.apache.sshd.server.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.server.session.ServerSession;
import org.hashdrop.access.Identity;
import org.hashdrop.access.Right;
import org.hashdrop.access.Tokens;
import org.hashdrop.activity.Activity;
import org.hashdrop.activity.Actor;
import org.hashdrop.activity.Occurrence;
import org.hashdrop.content.Problem;
import org.hashdrop.settings.Inbox;
import org.hashdrop.settings.Inboxes;
import org.hashdrop.trail.Action;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Component;

/**
 * Authenticates SFTP users. The user name is an inbox's id, and the credential is one of that
 * inbox's SSH keys or tokens.
 */
@Component
@Lazy
@ConditionalOnWebApplication
final class Logins implements SessionListener {
  private static final Logger log = LoggerFactory.getLogger(Logins.class);

  private static final AttributeKey<Identity> CALLER = new AttributeKey<>();

  /** The key that was offered last. Its signature may be missing or wrong. */
  private static final AttributeKey<OfferedKey> OFFERED = new AttributeKey<>();

  private static final int LONGEST_DELAY_SECONDS = 8;

  private record OfferedKey(String user, PublicKey key) {}

  private final Inboxes inboxes;
  private final Tokens tokens;
  private final Activity activity;
  private final Map<String, List<PublicKey>> keysOfInboxes = new HashMap<>();

  /**
   * Counts failed logins by address and inbox, so that one partner's failures do not delay another
   * partner behind the same proxy.
   */
  private final Cache<String, Integer> failures =
      CacheBuilder.newBuilder()
          .expireAfterWrite(Duration.ofMinutes(10))
          .maximumSize(10_000)
          .build();

  Logins(Inboxes inboxes, Tokens tokens, Activity activity) {
    this.inboxes = inboxes;
    this.tokens = tokens;
    this.activity = activity;
    inboxes.all().forEach(inbox -> keysOfInboxes.put(inbox.id(), PartnerKeys.of(inbox)));
  }

  /** Who has logged in on this connection. */
  static Identity callerOf(Session session) {
    return requireNonNull(session.getAttribute(CALLER), "nobody has logged in");
  }

  void install(SshServer ssh) {
    ssh.setUserAuthFactories(List.of(new KeyLogins(), UserAuthPasswordFactory.INSTANCE));
    ssh.setPublickeyAuthenticator(this::acceptsKey);
    ssh.setPasswordAuthenticator(this::acceptsPassword);
    ssh.addSessionListener(this);
  }

  private boolean acceptsKey(String user, PublicKey offered, ServerSession session) {
    session.setAttribute(OFFERED, new OfferedKey(user, offered));
    boolean known =
        keysOfInboxes.getOrDefault(user, List.of()).stream()
            .anyMatch(key -> KeyUtils.compareKeys(key, offered));
    // An SSH agent offers several keys in a row, so each wrong key is delayed only briefly.
    if (!known && failures.getIfPresent(origin(session, user)) != null) {
      throw answerLater(session, false, 1);
    }
    return known;
  }

  /** Gives the session its caller only once the key's signature has been verified. */
  private final class KeyLogins extends UserAuthPublicKeyFactory {
    @Override
    public UserAuthPublicKey createUserAuth(ServerSession session) {
      return new UserAuthPublicKey() {
        @Override
        public @Nullable Boolean doAuth(Buffer buffer, boolean init) throws Exception {
          Boolean verified = super.doAuth(buffer, init);
          if (Boolean.TRUE.equals(verified)) {
            session.setAttribute(CALLER, identityOf(session.getAttribute(OFFERED)));
          }
          return verified;
        }
      };
    }
  }

  private Identity identityOf(OfferedKey login) {
    String fingerprint = KeyUtils.getFingerPrint(login.key()).replaceFirst("^SHA256:", "");
    Inbox inbox = inboxes.find(login.user()).orElseThrow();
    return new Identity(
        "key:" + fingerprint, Right.NONE, null, Map.of(inbox, Right.WRITE), null, null);
  }

  /**
   * Checks a password. After a wrong password the right one is delayed too, since a fast response
   * would reveal that it is right.
   */
  private boolean acceptsPassword(String user, String password, ServerSession session) {
    Optional<Inbox> inbox = inboxes.find(user);
    Optional<Identity> caller =
        tokens
            .find(password)
            .filter(known -> inbox.filter(known.inboxes()::containsKey).isPresent());
    if (caller.isPresent()) {
      session.setAttribute(CALLER, caller.get());
    } else {
      reportFailure(session, user, "the password is not a token of this inbox");
    }
    String origin = origin(session, user);
    Integer count =
        caller.isPresent() ? failures.asMap().remove(origin) : failures.getIfPresent(origin);
    if (count == null) {
      return caller.isPresent();
    }
    throw answerLater(session, caller.isPresent(), Math.min(count, LONGEST_DELAY_SECONDS));
  }

  private String origin(Session session, String user) {
    return addressOf(session) + " " + inboxes.find(user).map(Inbox::id).orElse("");
  }

  /**
   * Schedules a delayed response. The calling thread serves many connections, so it must not sleep.
   */
  private static AsyncAuthException answerLater(Session session, boolean accepted, int seconds) {
    AsyncAuthException later = new AsyncAuthException();
    var unused =
        session
            .getFactoryManager()
            .getScheduledExecutorService()
            .schedule(() -> later.setAuthed(accepted), seconds, TimeUnit.SECONDS);
    return later;
  }

  /**
   * Reports a failed key login only when the connection closes, since a client may offer several
   * keys before the right one.
   */
  @Override
  public void sessionClosed(Session session) {
    OfferedKey last = session.getAttribute(OFFERED);
    if (last != null && !session.isAuthenticated()) {
      reportFailure(
          session,
          last.user(),
          "no key was accepted; the last was " + KeyUtils.getFingerPrint(last.key()));
    }
  }

  /** An unknown user's name is not logged, since it may be a token in the wrong field. */
  private void reportFailure(Session session, String user, String reason) {
    failures.asMap().merge(origin(session, user), 1, Integer::sum);
    boolean known = inboxes.find(user).isPresent();
    log.warn(
        "login failed source={} address={}{}: {}.",
        Partner.SOURCE,
        addressOf(session),
        known ? " inbox=" + user : "",
        known ? reason : "the user name is not the id of an inbox");
    activity.record(
        new Occurrence(Action.DENIED, Actor.ANONYMOUS)
            .source(Partner.SOURCE)
            .inbox(known ? user : null)
            .because(Problem.UNAUTHENTICATED.because(reason)));
  }

  private static String addressOf(Session session) {
    return session.getRemoteAddress() instanceof InetSocketAddress peer
        ? InetAddresses.toAddrString(peer.getAddress())
        : "unknown";
  }
}
