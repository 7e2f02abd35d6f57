package org.hashdrop.drop.remote;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.BiConsumer;
import org.apache.camel.CamelContext;
import org.apache.camel.util.IOHelper;
import org.apache.camel.util.function.ThrowingConsumer;
import org.apache.camel.util.function.ThrowingFunction;
import org.apache.camel.util.function.ThrowingSupplier;
import org.hashdrop.content.BulkInputStream;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.Folder;
import org.hashdrop.drop.folder.FolderAwayException;

/** A folder on a server. Each call borrows a session, so there are as many as calls at once. */
public final class RemoteFolder implements Folder {
  /** Servers drop a session that idles, some after a minute. */
  private static final Duration MOST_IDLE = Duration.ofSeconds(20);

  private record Idle(RemoteSession session, long since) {}

  private final RemoteUrl url;
  private final ThrowingSupplier<RemoteSession, IOException> login;
  private final Deque<Idle> idle = new ConcurrentLinkedDeque<>();

  /** Does not connect yet. */
  public RemoteFolder(RemoteUrl url, RemoteSettings settings, CamelContext camel) {
    this.url = url;
    this.login =
        switch (url.scheme()) {
          case "sftp" -> () -> new SftpSession(url, settings, camel);
          case "smb" -> () -> new SmbSession(url, settings);
          default -> () -> new FtpSession(url, settings, camel);
        };
  }

  @Override
  public String description() {
    return url.toString();
  }

  @Override
  public String source() {
    return url.scheme();
  }

  private RemoteSession borrow() throws IOException {
    for (Idle last = idle.peekLast();
        last != null && System.nanoTime() - last.since() > MOST_IDLE.toNanos();
        last = idle.peekLast()) {
      if (idle.removeLastOccurrence(last)) {
        IOHelper.close(last.session());
      }
    }
    Idle newest = idle.pollFirst();
    return newest != null ? newest.session() : login.get();
  }

  private void giveBack(RemoteSession session) {
    idle.addFirst(new Idle(session, System.nanoTime()));
  }

  /** Keeps the session if the call works; the caller gives it back. */
  private <T> T using(RemoteSession session, ThrowingFunction<RemoteSession, T, IOException> call)
      throws IOException {
    try {
      return call.apply(session);
    } catch (FolderAwayException | RuntimeException e) {
      IOHelper.close(session);
      close();
      throw e;
    } catch (IOException refusal) {
      giveBack(session);
      throw refusal;
    }
  }

  private <T> T ask(ThrowingFunction<RemoteSession, T, IOException> call) throws IOException {
    RemoteSession session = borrow();
    T answer = using(session, call);
    giveBack(session);
    return answer;
  }

  private void tell(ThrowingConsumer<RemoteSession, IOException> call) throws IOException {
    ask(
        session -> {
          call.accept(session);
          return true;
        });
  }

  @Override
  public void list(String directory, BiConsumer<String, FileState> each) throws IOException {
    tell(
        session ->
            session.list(
                directory,
                (name, state) -> {
                  if (name.matches("(?s)\\.{0,2}|.*/.*")) {
                    return;
                  }
                  String path = Folder.join(directory, name);
                  boolean vague =
                      state.kind() == FileState.Kind.FILE && session.isListedVaguely(path);
                  each.accept(name, vague ? exactly(path) : state);
                }));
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
    RemoteSession session = borrow();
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
          giveBack(session);
        } else {
          IOHelper.close(session);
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

  /** Ends the idle sessions. A later call logs in again. */
  @Override
  public void close() {
    for (Idle next = idle.poll(); next != null; next = idle.poll()) {
      IOHelper.close(next.session());
    }
  }
}
