package org.hashdrop.gate;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.hashdrop.drop.DropFolders;
import org.hashdrop.drop.TakeListener;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Background;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.Widget;

/**
 * One way in which a file can arrive.
 *
 * @param covers the parts of the service that it stands for, as {@link EverySourceTest} finds them
 */
record Source(String title, Set<Sender> senders, Set<String> covers, Sending sending) {
  static final String STORED = "stored";
  private static final byte[] NOTHING = new byte[0];

  /** Returns {@link #STORED}, or the reason for the refusal. */
  interface Sending {
    String send(Parcel file) throws Exception;
  }

  boolean isFolder() {
    return title.matches(".* folder|take");
  }

  static List<Source> all() {
    return Stream.of(wholeRequests(), tus(), chunks(), SftpSources.all(), others())
        .flatMap(List::stream)
        .toList();
  }

  private static List<Source> wholeRequests() {
    return List.of(
        http(
            "form",
            "post-upload ReceivedForm",
            file -> file.http().post(file.at("/uploads"), file.form())),
        http("named form", "post-chunk", file -> file.http().post(file.at("/upload"), file.form())),
        http("form by PUT", "", file -> putForm(file, file.form())),
        http(
            "form by PUT with chunk fields",
            "",
            file ->
                putForm(
                    file,
                    new Form()
                        .field("chunk", 0)
                        .field("chunks", 1)
                        .file("file", file.filename(), file.bytes()))),
        http(
            "raw body",
            "put-upload RawUploads",
            file -> file.http().put(file.at("/uploads/" + file.filename()), file.bytes())),
        http(
            "raw body by name",
            "put-file",
            file -> file.http().put(file.at("/files/" + file.name()), file.bytes())),
        http(
            "raw body of unknown length",
            "",
            file ->
                file.http()
                    .putChunked(
                        file.at("/files/" + file.name()), new ByteArrayInputStream(file.bytes()))),
        http("raw body with a digest", "", file -> putWithDigest(file, file.bytes())),
        http(
            "compressed body",
            "",
            file ->
                file.http()
                    .put(
                        file.at("/files/" + file.name()),
                        Bytes.gzip(file.bytes()),
                        "Content-Encoding",
                        "gzip")),
        // Other senders may not learn what is stored, and so must always send the bytes.
        new Source(
            "digest with no body",
            Set.of(Sender.GENERAL_NAMING_THE_INBOX, Sender.GENERAL),
            Set.of(),
            file -> {
              String key =
                  Bytes.sha256(file.bytes())
                      + file.filename().substring(file.filename().lastIndexOf('.'));
              file.site().store.put(key, file.bytes());
              String outcome = outcome(putWithDigest(file, NOTHING));
              if (!outcome.equals(STORED)) {
                file.site().store.remove(key);
              }
              return outcome;
            }));
  }

  private static List<Source> tus() {
    return List.of(
        http(
            "tus",
            "tus TusFinisher",
            file -> file.byTus(NOTHING, file::patch, "Upload-Length", "" + file.bytes().length)),
        http(
            "tus with a deferred length",
            "",
            file -> file.byTus(NOTHING, file::patch, "Upload-Defer-Length", "1")),
        http(
            "tus creation with upload",
            "",
            file ->
                file.byTus(file.bytes(), file::receipt, "Upload-Length", "" + file.bytes().length)),
        http(
            "tus concatenation",
            "TusUploads",
            file ->
                file.byTus(
                    file.bytes(),
                    partial ->
                        file.byTus(NOTHING, file::receipt, "Upload-Concat", "final;" + partial),
                    "Upload-Length",
                    "" + file.bytes().length,
                    "Upload-Concat",
                    "partial")));
  }

  private static List<Source> chunks() {
    List<Source> sources =
        new ArrayList<>(
            List.of(
                http(
                    "numbered chunks",
                    "NUMBERED ChunkAssembler",
                    file ->
                        file.inTwo(
                            (number, chunk) ->
                                file.http()
                                    .post(
                                        file.at("/upload"),
                                        new Form()
                                            .file("chunk", "blob", chunk)
                                            .field("fileName", file.filename())
                                            .field("chunkNumber", number)
                                            .field("totalChunks", 2)))),
                http(
                    "one chunk as the body",
                    "ChunkUploads",
                    file ->
                        file.http()
                            .put(
                                file.at("/uploads?chunk=0&chunks=1&name=" + file.filename()),
                                file.bytes()))));
    for (Widget widget : Widget.values()) {
      sources.add(http(widget.name(), widget.name(), file -> file.byWidget(widget)));
    }
    return sources;
  }

  private static List<Source> others() {
    return List.of(
        operator(
            "an inbox's folder",
            "FileAttempt",
            file -> watched(file, file.site().folders.resolve(file.inbox()), "")),
        operator(
            "the general folder",
            "",
            file -> watched(file, file.site().folders.resolve("general"), file.inbox())),
        operator(
            "take",
            "",
            file -> {
              Path folder = Files.createTempDirectory(file.site().folders, "take");
              file.dropInto(folder);
              return file.site()
                      .service
                      .bean(DropFolders.class)
                      .take(folder.toString(), file.inbox(), new TakeListener() {})
                  ? STORED
                  : reasonIn(folder).orElseThrow();
            }),
        operator(
            "a user's HTTP route",
            "",
            file -> outcome(file.http().put("/mine?name=" + file.name(), file.bytes()))),
        operator(
            "direct:ingest",
            "IngestHeaders",
            file ->
                file.throughRoute(file.site().service.bean(CamelContext.class), "direct:ingest")),
        operator(
            "the library",
            "",
            file -> file.throughRoute(file.site().libraryHost, "hashdrop:store")));
  }

  private static Answer putForm(Parcel file, Form form) {
    return file.http()
        .put(file.at("/files/" + file.name()), form.bytes(), "Content-Type", Form.TYPE);
  }

  private static Answer putWithDigest(Parcel file, byte[] body) {
    return file.http()
        .put(file.at("/files/" + file.name()), body, "Repr-Digest", Bytes.reprDigest(file.bytes()));
  }

  private static String watched(Parcel file, Path folder, String subfolder) throws IOException {
    Path dropped = file.dropInto(folder.resolve(subfolder));
    Background.soon().until(() -> !Files.exists(dropped));
    Path done = folder.resolve(".done").resolve(folder.relativize(dropped));
    Path reason = folder.resolve(".failed").resolve(folder.relativize(dropped) + ".error.txt");
    Background.soon()
        .until(() -> Files.exists(done) || (Files.exists(reason) && Files.size(reason) > 0));
    return Files.exists(done) ? STORED : Files.readString(reason);
  }

  private static Optional<String> reasonIn(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      Optional<Path> reason = all.filter(path -> path.toString().endsWith(".error.txt")).findAny();
      return reason.isPresent() ? Optional.of(Files.readString(reason.get())) : Optional.empty();
    }
  }

  private static String outcome(Answer answer) {
    assertThat(answer.status()).as(answer.text()).matches(status -> status < 500 || status == 507);
    return answer.status() < 300 ? STORED : answer.get("detail");
  }

  private static Source http(String title, String covers, Function<Parcel, Answer> request) {
    return new Source(title, Sender.CALLERS, words(covers), file -> outcome(request.apply(file)));
  }

  private static Source operator(String title, String covers, Sending sending) {
    return new Source(title, Set.of(Sender.OPERATOR), words(covers), sending);
  }

  private static Set<String> words(String text) {
    return text.isEmpty() ? Set.of() : Set.of(text.split(" ", -1));
  }

  @Override
  public String toString() {
    return title;
  }
}
