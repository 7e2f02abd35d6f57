package org.hashdrop.remote;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.sshd.client.auth.UserAuthFactory;
import org.apache.sshd.client.auth.keyboard.UserAuthKeyboardInteractive;
import org.apache.sshd.client.auth.keyboard.UserAuthKeyboardInteractiveFactory;
import org.apache.sshd.client.auth.password.UserAuthPassword;
import org.apache.sshd.client.auth.password.UserAuthPasswordFactory;
import org.apache.sshd.client.session.ClientSession;

/**
 * Sends a password by either of SSH's methods, password or keyboard-interactive, but never by both.
 * A server would count a wrong password as two failed logins.
 */
final class OnePasswordTry {
  private OnePasswordTry() {}

  static List<UserAuthFactory> after(UserAuthFactory first, boolean hasPassword) {
    AtomicBoolean tried = new AtomicBoolean();
    UserAuthFactory plain =
        new UserAuthPasswordFactory() {
          @Override
          public UserAuthPassword createUserAuth(ClientSession session) throws IOException {
            tried.set(true);
            return super.createUserAuth(session);
          }
        };
    UserAuthFactory prompted =
        new UserAuthKeyboardInteractiveFactory() {
          @Override
          public UserAuthKeyboardInteractive createUserAuth(ClientSession session) {
            return new UserAuthKeyboardInteractive() {
              @Override
              protected boolean sendAuthDataRequest(ClientSession asked, String service)
                  throws Exception {
                return !tried.getAndSet(true) && super.sendAuthDataRequest(asked, service);
              }
            };
          }
        };
    return hasPassword ? List.of(first, plain, prompted) : List.of(first);
  }
}
