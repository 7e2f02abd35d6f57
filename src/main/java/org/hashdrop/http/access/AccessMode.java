package org.hashdrop.http.access;

import org.hashdrop.content.SetupException;
import org.hashdrop.settings.Inboxes;

/**
 * What the general settings and the inboxes together say of strangers.
 *
 * @param localOnly true if nothing was said about access, which is safe on loopback alone
 * @param everyoneWrites whether a stranger has the write right
 */
record AccessMode(
    boolean hasCredentials,
    boolean hasAdmin,
    boolean localOnly,
    boolean everyoneWrites,
    boolean contentPublic,
    boolean everyoneLists) {
  static AccessMode of(AuthSettings auth, Inboxes inboxes, boolean onLoopback) {
    boolean readers = inboxes.all().stream().anyMatch(inbox -> !inbox.readTokens().isEmpty());
    boolean writers = inboxes.all().stream().anyMatch(inbox -> !inbox.writeTokens().isEmpty());
    boolean admins = inboxes.all().stream().anyMatch(inbox -> !inbox.adminTokens().isEmpty());
    SetupException.require(
        !auth.anonymous() || !(readers || writers),
        "UPLOAD_AUTH_ANONYMOUS lets everyone write and read, so an inbox's tokens would protect nothing; unset one or the other.");
    boolean hasCredentials = auth.hasCredentials() || readers || writers || admins;
    boolean localOnly = !hasCredentials && !auth.anonymous();
    SetupException.require(
        onLoopback || !localOnly,
        "HOST is not a loopback address, so others could upload and read; set UPLOAD_AUTH_WRITE_TOKENS, or UPLOAD_AUTH_ANONYMOUS=true if that is what you want.");
    return new AccessMode(
        hasCredentials,
        auth.hasAdmin() || admins,
        localOnly,
        localOnly || auth.anonymous(),
        auth.isContentPublic() && !(readers && auth.publicContent() == null),
        // Anonymous mode on loopback usually means a proxy in front, and so strangers too.
        localOnly || (auth.anonymous() && auth.anonymousListings()));
  }
}
