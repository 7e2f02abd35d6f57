package org.hashdrop.settings;

import java.util.List;
import org.hashdrop.content.FileName;
import org.hashdrop.content.FileNames;
import org.hashdrop.content.Internal;
import org.hashdrop.content.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The settings of one inbox: the area of one partner or application.
 *
 * @param prefix the prefix of all names in this inbox, in Unicode NFC
 * @param sshKeys public keys for the SFTP server, as in authorized_keys
 * @param folder the path or URL of its drop folder, or empty for none
 * @param expect the deadlines for its files as a cron expression, or empty for none
 * @param keep its retention time, or null if the service-wide setting applies
 */
@Internal
public record Inbox(
    String id,
    String prefix,
    @DefaultValue List<String> writeTokens,
    @DefaultValue List<String> readTokens,
    @DefaultValue List<String> adminTokens,
    @DefaultValue List<String> sshKeys,
    @Nullable DataSize maxSize,
    @DefaultValue List<String> allowedTypes,
    @DefaultValue("") String folder,
    @DefaultValue("") String expect,
    @DefaultValue("") String expectZone,
    @Nullable Keep keep,
    @Nullable DataSize quota) {
  public Inbox {
    String variable = SettingFamily.INBOXES.variable(id);
    // Without its slash, "acme" would also own the names under "acme2/".
    prefix = FileNames.normalize(prefix).replaceFirst("(?<=[\\p{L}\\p{M}\\p{N}])$", "/");
    SetupException.require(
        !prefix.isEmpty() && FileName.isStartOfOne(prefix),
        variable + "_PREFIX must be the start of a name, such as partners/acme/.");
    SetupException.require(
        maxSize == null || maxSize.toBytes() > 0, variable + "_MAX_SIZE must be more than 0.");
    SetupException.require(
        quota == null || quota.toBytes() > 0,
        variable + "_QUOTA must be more than 0; unset it for no limit.");
  }

  public boolean owns(String name) {
    return name.startsWith(prefix);
  }

  /** Replaces the service-wide variable names in {@code text} with this inbox's variable names. */
  public String respell(String text) {
    return text.replace("UPLOAD_DROP_DIR", variable() + "_FOLDER")
        .replaceAll("\\bUPLOAD(?=_(DROP_|CHECK_|MAX_SIZE|ALLOWED_TYPES))", variable());
  }

  /** The prefix of this inbox's environment variables. */
  public String variable() {
    return SettingFamily.INBOXES.variable(id);
  }

  /** Leaves out the tokens and the folder's password. */
  @Override
  public String toString() {
    return "inbox " + id;
  }
}
