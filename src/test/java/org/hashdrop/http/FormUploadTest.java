package org.hashdrop.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hashdrop.testing.Answer;
import org.hashdrop.testing.Bytes;
import org.hashdrop.testing.Form;
import org.hashdrop.testing.OnSharedService;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

class FormUploadTest extends OnSharedService {
  private static final byte[] CONTENT = Bytes.fresh(100);

  static Stream<Arguments> names() {
    return Stream.of(
        arguments(Bytes.utf8("filename=plain.TXT"), "plain.TXT", ".txt"),
        arguments(Bytes.utf8("filename*=utf-8''%D0%B0.TXT"), "а.TXT", ".txt"),
        arguments(Bytes.utf8("filename=\"_.bin\"; filename*=UTF-8''%D0%B0.TXT"), "а.TXT", ".txt"),
        arguments(Bytes.utf8("filename*=iso-8859-1'en'%A3.txt"), "£.txt", ".txt"),
        arguments(Bytes.utf8("filename=\"=?utf-8?B?w6kucGRm?=\""), "é.pdf", ".pdf"),
        arguments(Bytes.utf8("filename=\"日本語 voilà…Å.txt\""), "日本語 voilà…Å.txt", ".txt"),
        arguments(
            "filename=\"café €.txt\"".getBytes(Charset.forName("windows-1252")),
            "café €.txt",
            ".txt"),
        arguments(Bytes.utf8("filename=\"cafe\u0301.txt\""), "café.txt", ".txt"),
        arguments(Bytes.utf8("filename=\"C:\\tmp\\test.txt\""), "test.txt", ".txt"),
        arguments(Bytes.utf8("filename=\"../../etc/passwd\""), "passwd", ""),
        arguments(Bytes.utf8("filename=\"a%22b;c.txt\""), "a\"b;c.txt", ".txt"),
        arguments(Bytes.utf8("filename=\"a\\\"b.txt\""), "a\"b.txt", ".txt"),
        arguments(Bytes.utf8("filename=\"100%.txt\""), "100%.txt", ".txt"),
        arguments(Bytes.utf8("filename=\"${body} {{x}}.txt\""), "${body} {{x}}.txt", ".txt"),
        arguments(
            Bytes.utf8("FILENAME=\"" + "語".repeat(200) + ".txt\""),
            "語".repeat(200) + ".txt",
            ".txt"));
  }

  @ParameterizedTest
  @MethodSource("names")
  void readsNamesAsClientsWriteThem(byte[] parameter, String filename, String extension) {
    String headers =
        "Content-Disposition: form-data; name=upload; " + new String(parameter, ISO_8859_1);

    Answer answer =
        http.post("/uploads", new Form().part(headers.getBytes(ISO_8859_1), CONTENT)).is(200);

    assertThat(answer.get("filename")).isEqualTo(filename);
    assertStored(answer.json(), CONTENT, extension);
  }

  @ParameterizedTest
  @CsvSource({
    "a.png, '', image/png",
    "a.unheardof, '', application/octet-stream",
    "a.png, application/octet-stream, image/png",
    "a.dat, Text/CSV; charset=UTF-8, text/csv;charset=utf-8",
    "a.mht, multipart/related, multipart/related"
  })
  void takesTheTypeFromThePartOrItsExtension(String filename, String declared, String type) {
    String headers =
        "Content-Disposition: form-data; name=f; filename="
            + filename
            + (declared.isEmpty() ? "" : "\r\nContent-Type: " + declared);
    byte[] body = new Form().part(headers, CONTENT).bytes();

    Answer answer =
        http.send(
                "POST",
                "/uploads",
                body,
                "Content-Type",
                "Multipart/Form-Data; charset=x; boundary=\"" + Form.BOUNDARY + "\"")
            .is(200);

    assertThat(answer.get("contentType")).isEqualTo(type);
    assertThat(http.get(answer.get("url")).header("Content-Type")).isEqualTo(type);
  }

  @Test
  void storesEveryFileAndAnswersForTheUploadPart() {
    Form form =
        new Form()
            .field("before", "x")
            .file("blank", "", new byte[0])
            .file("empty", "empty.txt", new byte[0]);
    List<byte[]> many =
        IntStream.range(0, 200)
            .mapToObj(i -> Bytes.fresh(i == 50 ? Bytes.PART + 1 : 1000))
            .toList();
    many.forEach(content -> form.file("files", "f.bin", content));
    form.part("Content-Disposition: form-data; name=upload", CONTENT)
        .field("after", "y".repeat(100_000));

    JsonNode answer = http.post("/uploads", form).is(200).json();

    assertStored(answer, CONTENT, "");
    assertThat(answer.get("files")).hasSize(202);
    assertStored(answer.get("files").get(0), new byte[0], ".txt");
    for (int i = 0; i < many.size(); i++) {
      assertStored(answer.get("files").get(i + 1), many.get(i), ".bin");
    }
    assertThat(store.keys()).hasSize(202);
  }

  @Test
  void aFormWithoutAFileIsRefused() {
    http.post("/uploads", new Form().field("a", "b").file("upload", "", new byte[0]))
        .problem(400, "no-file");
    http.send("POST", "/uploads", CONTENT, "Content-Type", "multipart/form-data")
        .problem(400, "bad-form");
  }

  @Test
  void aFormThatBreaksOffStoresNoneOfItsFiles() {
    Form form =
        new Form()
            .file("a", "small.txt", CONTENT)
            .file("b", "large.bin", Bytes.fresh(Bytes.PART + 9))
            .file("c", "cut.bin", Bytes.fresh(Bytes.PART + 99));

    http.send("POST", "/uploads", form.unclosed(), "Content-Type", Form.TYPE)
        .problem(400, "bad-form");

    assertThat(store.keys()).isEmpty();
  }

  @Test
  void aDigestMayBeTheFilesOrTheWholeForms() {
    byte[] body = new Form().file("upload", "a.txt", CONTENT).bytes();

    http.send(
            "POST",
            "/uploads",
            body,
            "Content-Type",
            Form.TYPE,
            "Repr-Digest",
            Bytes.reprDigest(new byte[1]))
        .problem(422, "digest-mismatch");
    assertThat(store.keys()).isEmpty();
    for (byte[] digested : List.of(CONTENT, body)) {
      assertStored(
          http.send(
                  "POST",
                  "/uploads",
                  body,
                  "Content-Type",
                  Form.TYPE,
                  "Repr-Digest",
                  Bytes.reprDigest(digested))
              .json(),
          CONTENT,
          ".txt");
    }
  }

  @Test
  void filesPostedWithoutChunkFieldsAreNamed() {
    byte[] second = Bytes.fresh(10);

    http.post(
            "/upload", new Form().file("file", "one.txt", CONTENT).file("file", "two.txt", second))
        .is(200);

    assertThat(http.get("/files/one.txt").body()).isEqualTo(CONTENT);
    assertThat(http.get("/files/two.txt").body()).isEqualTo(second);
  }
}
