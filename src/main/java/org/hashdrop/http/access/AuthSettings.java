package org.hashdrop.http.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.hashdrop.access.Tokens.withoutBlanks;

import java.util.List;
import org.hashdrop.access.AccessMode;
import org.hashdrop.content.SetupException;
import org.hashdrop.settings.Inboxes;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.ConstructorBinding;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Who may use the service. With none of these set, it serves this machine only.
 *
 * @param writeTokens Service-wide tokens that may upload and read, separated by commas.
 * @param readTokens Service-wide tokens that may only read. If any is set, every read needs a
 *     token, unless UPLOAD_AUTH_PUBLIC_CONTENT=true keeps content URLs public.
 * @param adminTokens Service-wide tokens that may do everything, including deleting files.
 * @param issuer URL of an OIDC issuer whose JWTs are accepted.
 * @param audience Audience (aud) that the OIDC issuer's JWTs must name. If unset, any audience is
 *     accepted.
 * @param scopePrefix Prefix of the read, write and admin scopes in a JWT, as in hashdrop:write.
 * @param publicContent Whether anyone who knows a content URL can download it without a token. If
 *     unset, it is true in anonymous mode, and otherwise true unless an issuer or any read token is
 *     set, including an inbox's.
 * @param anonymous Anonymous mode: lets anyone who can reach the service upload and read without a
 *     token.
 * @param anonymousListings In anonymous mode, also lets clients without a token list content and
 *     names.
 * @param signingKeys Secret keys for grants, each of 32 bytes or more. The first key signs new
 *     grants, and a grant that is signed with any of the keys is accepted.
 */
@ConfigurationProperties("upload.auth")
public record AuthSettings(
    @DefaultValue List<String> writeTokens,
    @DefaultValue List<String> readTokens,
    @DefaultValue List<String> adminTokens,
    @DefaultValue("") String issuer,
    @DefaultValue("") String audience,
    @DefaultValue("hashdrop:") String scopePrefix,
    @Nullable Boolean publicContent,
    @DefaultValue("false") boolean anonymous,
    @DefaultValue("false") boolean anonymousListings,
    @DefaultValue List<String> signingKeys) {
  private static final int LEAST_KEY_BYTES = 32;

  public AuthSettings(
      List<String> writeTokens,
      List<String> readTokens,
      List<String> adminTokens,
      String issuer,
      String audience,
      String scopePrefix,
      @Nullable Boolean publicContent,
      boolean anonymous,
      boolean anonymousListings) {
    this(
        writeTokens,
        readTokens,
        adminTokens,
        issuer,
        audience,
        scopePrefix,
        publicContent,
        anonymous,
        anonymousListings,
        List.of());
  }

  @ConstructorBinding
  public AuthSettings {
    signingKeys = withoutBlanks(signingKeys);
    SetupException.require(
        signingKeys.stream().allMatch(key -> key.getBytes(UTF_8).length >= LEAST_KEY_BYTES),
        "Each of UPLOAD_AUTH_SIGNING_KEYS must have 32 bytes or more; make one with: openssl rand -hex 32");
    writeTokens = withoutBlanks(writeTokens);
    readTokens = withoutBlanks(readTokens);
    adminTokens = withoutBlanks(adminTokens);
    issuer = issuer.strip();
    SetupException.require(
        issuer.isEmpty() || issuer.matches("https?://\\S+"),
        "UPLOAD_AUTH_ISSUER must be the issuer's URL.");
    SetupException.require(
        !anonymous || (writeTokens.isEmpty() && readTokens.isEmpty()),
        "UPLOAD_AUTH_ANONYMOUS lets everyone write and read, so write and read tokens would protect nothing; unset one or the other.");
  }

  public boolean hasCredentials() {
    return !writeTokens.isEmpty() || !readTokens.isEmpty() || hasAdmin() || !signingKeys.isEmpty();
  }

  boolean hasAdmin() {
    return !adminTokens.isEmpty() || !issuer.isEmpty();
  }

  public boolean isContentPublic() {
    return requireNonNullElse(
        publicContent, anonymous || (readTokens.isEmpty() && issuer.isEmpty()));
  }

  AccessMode mode(Inboxes inboxes, boolean onLoopback) {
    boolean readers = inboxes.all().stream().anyMatch(inbox -> !inbox.readTokens().isEmpty());
    boolean writers =
        inboxes.all().stream()
            .anyMatch(inbox -> !inbox.writeTokens().isEmpty() || !inbox.sshKeys().isEmpty());
    boolean admins = inboxes.all().stream().anyMatch(inbox -> !inbox.adminTokens().isEmpty());
    SetupException.require(
        !anonymous() || !(readers || writers),
        "UPLOAD_AUTH_ANONYMOUS lets everyone write and read, so an inbox's tokens and keys would protect nothing; unset one or the other.");
    boolean hasCredentials = hasCredentials() || readers || writers || admins;
    boolean localOnly = !hasCredentials && !anonymous();
    SetupException.require(
        onLoopback || !localOnly,
        "HOST is not a loopback address, so others could upload and read; set UPLOAD_AUTH_WRITE_TOKENS, or UPLOAD_AUTH_ANONYMOUS=true if that is what you want.");
    return new AccessMode(
        hasCredentials,
        hasAdmin() || admins,
        localOnly,
        localOnly || anonymous(),
        isContentPublic() && !(readers && publicContent() == null),
        // Anonymous mode on loopback usually means that a proxy is in front, so requests may come
        // from anyone.
        localOnly || (anonymous() && anonymousListings()));
  }

  @Override
  public String toString() {
    return "AuthSettings";
  }
}
