package org.hashdrop.drop.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.Socket;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.util.IOHelper;
import org.apache.camel.util.function.ThrowingSupplier;
import org.apache.commons.net.ftp.FTPClient;
import org.apache.commons.net.ftp.FTPFile;
import org.apache.commons.net.ftp.FTPFileEntryParser;
import org.apache.commons.net.ftp.FTPReply;
import org.apache.commons.net.ftp.parser.CompositeFileEntryParser;
import org.apache.commons.net.ftp.parser.MLSxEntryParser;
import org.apache.commons.net.ftp.parser.NTFTPEntryParser;
import org.apache.commons.net.ftp.parser.UnixFTPEntryParser;
import org.hashdrop.drop.folder.FileState;
import org.hashdrop.drop.folder.FolderAwayException;
import org.jspecify.annotations.Nullable;

/**
 * An FTP or FTPS session, on the client that camel-ftp logged in. The operations of camel-ftp are
 * not used, because they hold a whole listing in memory and give file times only to the minute.
 */
final class FtpSession implements RemoteSession {
  private static final Pattern NO_ENTRY =
      Pattern.compile("(?is)(\\S*;)?type=[cp]dir;.*|total \\d+|");
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[]");
  private static final FileState DIRECTORY = new FileState(FileState.Kind.DIRECTORY, 0, 0, 0, 0);

  private final FtpLogin.Streaming connection;
  private final FTPClient client;
  private final String root;
  private final boolean hasMlst;
  private final FTPFileEntryParser parser;
  private @Nullable Socket data;

  FtpSession(RemoteUrl url, RemoteSettings settings, CamelContext camel) throws IOException {
    connection = FtpLogin.connect(url, settings, camel);
    client = connection.client();
    try {
      hasMlst = client.hasFeature("MLST");
      root =
          url.server()
              .pathFrom(
                  RemoteSession.fromWire(requireNonNullElse(client.printWorkingDirectory(), "/")));
    } catch (IOException e) {
      client.disconnect();
      throw RemoteSession.away(e);
    }
    parser =
        hasMlst
            ? MLSxEntryParser.getInstance()
            : new CompositeFileEntryParser(
                new FTPFileEntryParser[] {new UnixFTPEntryParser(), new NTFTPEntryParser()});
  }

  private String wire(String path) throws IOException {
    if (path.contains("\r") || path.contains("\n")) {
      throw new IOException("FTP cannot carry a name with a line break");
    }
    return RemoteSession.toWire(path.isEmpty() ? root : root.replaceFirst("/?$", "/") + path);
  }

  /**
   * Runs a call. The client throws only for a broken connection, and returns false or null when the
   * server refuses.
   */
  private static <T extends @Nullable Object> T ask(ThrowingSupplier<T, IOException> call)
      throws FolderAwayException {
    try {
      return call.get();
    } catch (IOException e) {
      throw RemoteSession.away(e);
    }
  }

  private void require(ThrowingSupplier<Boolean, IOException> call) throws IOException {
    if (!ask(call)) {
      throw refusal();
    }
  }

  private IOException refusal() {
    String reply = RemoteSession.fromWire(String.valueOf(client.getReplyString()).strip());
    return client.getReplyCode() == FTPReply.CANNOT_OPEN_DATA_CONNECTION
        ? new FolderAwayException(reply, null)
        : new IOException(reply);
  }

  private Socket openData(String command, @Nullable String argument) throws IOException {
    try {
      data = connection.openData(command, argument);
    } catch (IOException e) {
      throw RemoteSession.away(e);
    }
    if (data == null) {
      throw refusal();
    }
    return data;
  }

  /**
   * Closes the data connection. Only the server's reply shows whether the transfer was complete.
   */
  private void endData() throws IOException {
    IOHelper.close(data);
    data = null;
    require(client::completePendingCommand);
  }

  private static FileState stateOf(FTPFile found) {
    Instant modified = found.getTimestampInstant();
    return new FileState(
        FileState.Kind.of(found.isFile(), found.isDirectory()),
        found.getSize(),
        modified == null ? 0 : TimeUnit.MILLISECONDS.toNanos(modified.toEpochMilli()),
        0,
        0);
  }

  @Override
  public void list(String directory, BiConsumer<String, FileState> each) throws IOException {
    // As an argument of LIST, the path would be read as a pattern.
    String path = wire(directory);
    require(() -> client.changeWorkingDirectory(path));
    Socket socket = openData(hasMlst ? "MLSD" : "LIST", null);
    try {
      BufferedReader lines =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (!NO_ENTRY.matcher(line).matches()) {
          FTPFile entry = parser.parseFTPEntry(line);
          each.accept(
              RemoteSession.fromWire(entry == null ? line : entry.getName()),
              entry == null ? FileState.UNREADABLE : stateOf(entry));
        }
      }
    } catch (IOException e) {
      throw RemoteSession.away(e);
    }
    endData();
  }

  /** LIST gives file times only to the minute or the day. */
  @Override
  public boolean isListedVaguely(String path) {
    return !canUseMlst(path);
  }

  /** Some servers read the argument of MLST as a pattern, and describe a different file. */
  private boolean canUseMlst(String path) {
    return hasMlst && !WILDCARD.matcher(root + path).find();
  }

  @Override
  public Optional<FileState> stat(String path) throws IOException {
    String name = wire(path);
    return ask(() -> canUseMlst(path) ? byMlst(name) : bySizeAndDate(name));
  }

  private Optional<FileState> byMlst(String name) throws IOException {
    if (!FTPReply.isPositiveCompletion(client.mlst(name))) {
      return Optional.empty();
    }
    return Stream.of(client.getReplyStrings())
        .skip(1)
        .limit(1)
        .map(facts -> Optional.ofNullable(parser.parseFTPEntry(facts.stripLeading())))
        .map(entry -> entry.map(FtpSession::stateOf).orElse(FileState.UNREADABLE))
        .findFirst();
  }

  private Optional<FileState> bySizeAndDate(String name) throws IOException {
    String size = client.getSize(name);
    if (size == null || !size.strip().matches("\\d{1,18}")) {
      return client.changeWorkingDirectory(name) ? Optional.of(DIRECTORY) : Optional.empty();
    }
    FTPFile found = new FTPFile();
    found.setType(FTPFile.FILE_TYPE);
    found.setSize(Long.parseLong(size.strip()));
    String date = client.getModificationTime(name);
    if (date != null) {
      found.setTimestamp(MLSxEntryParser.parseGMTdateTime(date.strip()));
    }
    return Optional.of(stateOf(found));
  }

  @Override
  public InputStream open(String path) throws IOException {
    return new FilterInputStream(openData("RETR", wire(path)).getInputStream()) {
      @Override
      public void close() throws IOException {
        endData();
      }
    };
  }

  @Override
  public void rename(String from, String to) throws IOException {
    String source = wire(from);
    String target = wire(to);
    require(() -> client.rename(source, target));
  }

  @Override
  public void write(String path, byte[] bytes) throws IOException {
    Socket socket = openData("STOR", wire(path));
    try {
      socket.getOutputStream().write(bytes);
      // Closing with unread TLS records would reset the connection before the server has read.
      socket.shutdownOutput();
      socket.getInputStream().transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw RemoteSession.away(e);
    }
    endData();
  }

  @Override
  public void delete(String path) throws IOException {
    String name = wire(path);
    require(() -> client.deleteFile(name));
  }

  @Override
  public void makeDirectory(String path) throws IOException {
    String name = wire(path);
    require(() -> client.makeDirectory(name));
  }

  @Override
  public void removeDirectory(String path) throws IOException {
    String name = wire(path);
    String top = wire("");
    require(() -> client.changeWorkingDirectory(top) && client.removeDirectory(name));
  }

  @Override
  public void close() throws IOException {
    IOHelper.close(data);
    client.disconnect();
  }
}
