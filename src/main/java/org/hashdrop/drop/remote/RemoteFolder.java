package org.hashdrop.drop.remote;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.apache.camel.CamelContext;
import org.apache.camel.util.IOHelper;
import org.apache.camel.util.function.ThrowingConsumer;
import org.apache.camel.util.function.ThrowingFunction;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;
import org.hashdrop.remote.SftpConnector;
import org.jspecify.annotations.Nullable;

/** A folder on a server. Each call borrows a session. */
public final class RemoteFolder implements Folder {
  /** The most entries of a listing to hold in memory, at about 150 bytes each. */
  private static final long MOST_HELD_ENTRIES = Runtime.getRuntime().maxMemory() / 16 / 150;

  private record Entry(String name, FileState state, boolean vague) {}

  private final RemoteUrl url;
  private final SessionPool sessions;

  @GuardedBy("this")
  private @Nullable SftpConnector sftp;

  /** Does not connect yet. */
  public RemoteFolder(RemoteUrl url, RemoteSettings settings, CamelContext camel) {
    this.url = url;
    this.sessions =
        new SessionPool(
            url.toString(),
            switch (url.scheme()) {
              case "sftp" -> () -> new SftpSession(connector(settings), url);
              case "smb" -> () -> new SmbSession(url, settings);
              default -> () -> new FtpSession(url, settings, camel);
            });
  }

  private synchronized SftpConnector connector(RemoteSettings settings) {
    if (sftp == null) {
      sftp = new SftpConnector(settings.sshLogin(url));
    }
    return sftp;
  }

  @Override
  public String description() {
    return url.toString();
  }

  @Override
  public String source() {
    return url.scheme();
  }

  /**
   * Runs a call. On success the caller still owns the session. On failure the session is returned
   * to the pool or discarded.
   */
  private <T> T using(RemoteSession session, ThrowingFunction<RemoteSession, T, IOException> call)
      throws IOException {
    try {
      return call.apply(session);
    } catch (FolderAwayException | RuntimeException e) {
      sessions.discard(session);
      sessions.closeIdle();
      throw e;
    } catch (IOException refusal) {
      sessions.giveBack(session);
      throw refusal;
    }
  }

  private <T> T ask(ThrowingFunction<RemoteSession, T, IOException> call) throws IOException {
    RemoteSession session = sessions.borrow();
    T answer = using(session, call);
    sessions.giveBack(session);
    return answer;
  }

  private void tell(ThrowingConsumer<RemoteSession, IOException> call) throws IOException {
    ask(
        session -> {
          call.accept(session);
          return true;
        });
  }

  /**
   * Returns the session to the pool before passing on the entries, since ingesting their files may
   * need that session. Only a directory too large for memory is passed on while it is being read.
   */
  @Override
  public void list(String directory, BiConsumer<String, FileState> each) throws IOException {
    List<Entry> held = new ArrayList<>();
    Runnable handOver =
        () -> {
          held.forEach(
              entry ->
                  each.accept(
                      entry.name(),
                      entry.vague()
                          ? exactly(Folder.join(directory, entry.name()))
                          : entry.state()));
          held.clear();
        };
    tell(
        session ->
            session.list(
                directory,
                (name, state) -> {
                  if (!name.matches("(?s)\\.{0,2}|.*/.*")) {
                    held.add(
                        new Entry(
                            name,
                            state,
                            state.kind() == FileState.Kind.FILE
                                && session.isListedVaguely(Folder.join(directory, name))));
                  }
                  if (held.size() >= MOST_HELD_ENTRIES) {
                    requireSecondSession();
                    handOver.run();
                  }
                }));
    handOver.run();
  }

  private void requireSecondSession() {
    try {
      sessions.giveBack(sessions.borrowBesideOwn());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private FileState exactly(String path) {
    try {
      return stat(path).orElse(FileState.UNREADABLE);
    } catch (FolderAwayException e) {
      throw new UncheckedIOException(e);
    } catch (IOException refusal) {
      return FileState.UNREADABLE;
    }
  }

  @Override
  public Optional<FileState> stat(String path) throws IOException {
    return ask(session -> session.stat(path));
  }

  @Override
  public InputStream open(String path) throws IOException {
    RemoteSession session = sessions.borrow();
    InputStream bytes = using(session, opened -> opened.open(path));
    return new BulkInputStream() {
      private boolean ended;
      private boolean closed;

      @Override
      protected int readSome(byte[] into, int offset, int length) throws IOException {
        try {
          int count = bytes.read(into, offset, length);
          ended = count < 0;
          return count;
        } catch (RuntimeException e) {
          throw RemoteSession.away(e);
        }
      }

      @Override
      public void close() throws IOException {
        if (closed) {
          return;
        }
        closed = true;
        if (ended) {
          using(session, finished -> closeStream(bytes));
          sessions.giveBack(session);
        } else {
          sessions.discard(session);
        }
      }
    };
  }

  private static boolean closeStream(InputStream bytes) throws IOException {
    bytes.close();
    return true;
  }

  @Override
  public void rename(String from, String to) throws IOException {
    tell(session -> session.rename(from, to));
  }

  @Override
  public void write(String path, byte[] bytes) throws IOException {
    tell(session -> session.write(path, bytes));
  }

  @Override
  public void delete(String path) throws IOException {
    tell(session -> session.delete(path));
  }

  @Override
  public void makeDirectory(String path) throws IOException {
    tell(session -> session.makeDirectory(path));
  }

  @Override
  public void removeDirectory(String path) throws IOException {
    tell(session -> session.removeDirectory(path));
  }

  @Override
  public boolean isOpenForWriting(String path, FileState state) throws IOException {
    return ask(session -> session.isOpenForWriting(path));
  }

  /** Ends the sessions. A later call logs in again. */
  @Override
  public synchronized void close() {
    sessions.closeIdle();
    IOHelper.close(sftp);
    sftp = null;
  }
}
