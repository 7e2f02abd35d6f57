package org.hashdrop.model;

import static org.apache.sshd.sftp.common.SftpConstants.SSH_FX_NO_SUCH_FILE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.apache.sshd.sftp.client.SftpClient.CloseableHandle;
import org.apache.sshd.sftp.common.SftpException;
import org.hashdrop.testing.CheckedInbox;
import org.hashdrop.testing.SftpLogin;

/** An upload by SFTP: half of its bytes, then the rest and its CLOSE, then perhaps its rename. */
final class SftpPut implements Client {
  private static final String NAME = CheckedInbox.PREFIX + "one.bin";

  private final World world;
  private final Sample sample;
  private final String path;
  private SftpLogin login;
  private CloseableHandle handle;
  private boolean staged;
  private int lossesBefore;

  SftpPut(World world) {
    this.world = world;
    this.sample = world.anySample();
    this.path =
        world.any(List.of("one.bin", "one.bin.%08x.partial".formatted(world.random.nextInt())));
  }

  @Override
  public boolean step() throws IOException {
    try {
      if (advance()) {
        return true;
      }
      world.model.acknowledged(sample, "/uploads/" + sample.key, NAME);
    } catch (SftpException refusal) {
      boolean swept = staged && world.losses() > lossesBefore;
      if (!swept || refusal.getStatus() != SSH_FX_NO_SUCH_FILE) {
        assertThat(refusal).hasMessageMatching(SftpLogin.FAULT_OF_THE_STORE);
      }
      world.model.mayHaveNamed(sample, NAME);
    }
    abandon();
    return false;
  }

  /** False once the file is stored. */
  private boolean advance() throws IOException {
    int half = sample.bytes.length / 2;
    if (login == null) {
      logIn();
      lossesBefore = world.losses();
      handle = login.create(path);
      login.write(handle, sample.bytes, 0, half);
      return true;
    }
    if (staged) {
      abandon();
      logIn();
      login.sftp.rename(path, "one.bin");
      return false;
    }
    login.write(handle, sample.bytes, half, sample.bytes.length);
    handle.close();
    staged = path.endsWith(".partial");
    return staged;
  }

  private void logIn() throws IOException {
    login = CheckedInbox.logIn(SftpLogin.portOf(world.anyService()));
  }

  @Override
  public void abandon() {
    if (login != null) {
      login.drop();
    }
  }

  @Override
  public String toString() {
    return "SFTP put of " + sample + " to " + path + (staged ? ", staged" : "");
  }
}
